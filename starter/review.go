package main

import (
	"context"
	"fmt"
	"path"

	"github.com/spf13/cobra"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/evaluate/review"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/publish/charts"
	"github.com/lpgplan/lpgplan/internal/publish/words"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

func reviewCommand() *cobra.Command {
	var (
		in       activities.Input
		outURL   string
		from, to civil.Date
	)
	cmd := &cobra.Command{
		Use:   "review",
		Short: "Tell what really happened in a period, against what was planned",
		Long: `Sets the records in --data against the plans published in --out, and prints
the result. It also writes it as a page, in English and Japanese, to
reviews/FROM_TO/report.html in --out.`,
		Example: "  lpgplan review --data ./retailer --out ./plans --from 2024-11-01 --to 2024-11-30",
	}
	inputFlags(cmd, &in)
	outFlag(cmd, &outURL)
	periodFlags(cmd, &from, &to)
	require(cmd, "from", "to")
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		ctx := cmd.Context()
		data, set, err := in.Open(ctx)
		if err != nil {
			return err
		}
		out, err := store.Open(ctx, outURL)
		if err != nil {
			return err
		}
		r, err := review.Load(ctx, data, out, set, from, to)
		if err != nil {
			return err
		}
		language := words.Language(set.Language)
		page, err := writeReview(ctx, out, r, language)
		if err != nil { // whoever may only read the plans still gets the figures
			fmt.Fprintln(cmd.ErrOrStderr(), "warning: the page was not written:", printable(err.Error()))
		}
		if *asJSON {
			return printJSON(cmd.OutOrStdout(), struct {
				*review.Review
				Report string `json:"report,omitempty"`
			}{r, page})
		}
		fmt.Fprint(cmd.OutOrStdout(), printable(r.Page(language).Text()))
		if page != "" {
			fmt.Fprintln(cmd.OutOrStdout(), "\nReport:", page)
		}
		return nil
	}
	return cmd
}

// writeReview stores the page, and returns its URL.
func writeReview(ctx context.Context, out store.Store, r *review.Review, l words.Language) (string, error) {
	html, err := charts.Bilingual(r.Page, l).HTML()
	if err != nil {
		return "", err
	}
	key := path.Join("reviews", fmt.Sprintf("%s_%s", r.From, r.To), "report.html")
	if err := store.PutBytes(ctx, out, key, html); err != nil {
		return "", err
	}
	return out.URL(key), nil
}
