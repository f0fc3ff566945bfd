package main

import (
	"encoding"
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
)

// location is a folder, file or URL. A path is made absolute, because the
// worker that opens it may have another working directory.
type location struct{ url *string }

func (l location) String() string { return *l.url }
func (location) Type() string     { return "URL" }
func (l location) Set(text string) (err error) {
	if text == "" {
		return errors.New("name a folder or s3://bucket/prefix")
	}
	if scheme, rest, isURL := strings.Cut(text, "://"); !isURL {
		text, err = filepath.Abs(text)
	} else if host, _, _ := strings.Cut(rest, "/"); strings.Contains(host, "@") {
		// Left for the store to refuse: a flag's error would print the keys in it.
		text = scheme + "://@"
	}
	*l.url = text
	return err
}

// textValue is a flag that reads as its type's text.
type textValue struct {
	value interface {
		encoding.TextMarshaler
		encoding.TextUnmarshaler
	}
	kind string
}

func (v textValue) Type() string { return v.kind }
func (v textValue) String() string {
	text, _ := v.value.MarshalText() // dates, clocks and durations always have a text
	return string(text)
}

func (v textValue) Set(text string) error {
	if text == "" {
		return fmt.Errorf("a %s is needed", v.kind)
	}
	return v.value.UnmarshalText([]byte(text))
}

func require(cmd *cobra.Command, names ...string) {
	for _, name := range names {
		cobra.CheckErr(cmd.MarkFlagRequired(name))
	}
}

func inputFlags(cmd *cobra.Command, in *activities.Input) {
	cmd.Flags().Var(location{&in.Data}, "data", "the input: a folder or s3://bucket/prefix")
	cmd.Flags().Var(location{&in.Config}, "config", "the settings `file` (default: lpgplan.yaml beside the tables)")
	require(cmd, "data")
}

func outFlag(cmd *cobra.Command, out *string) {
	cmd.Flags().Var(location{out}, "out", "where results go: a folder or s3://bucket/prefix")
	require(cmd, "out")
}

func dateFlag(cmd *cobra.Command, date *civil.Date) {
	cmd.Flags().Var(textValue{date, "date"}, "date", "the delivery date, as 2024-11-19")
	require(cmd, "date")
}

func dateFlags(cmd *cobra.Command, req *activities.PlanRequest) {
	dateFlag(cmd, &req.Date)
	cmd.Flags().Var(textValue{&req.AsOf, "date"}, "as-of", "use only what was known on this day (default: the working day before)")
}

func periodFlags(cmd *cobra.Command, from, to *civil.Date) {
	cmd.Flags().Var(textValue{from, "date"}, "from", "the first day, as 2024-10-21")
	cmd.Flags().Var(textValue{to, "date"}, "to", "the last day")
}

const policyHelp = `default, paper or one from the settings, with any changes: "paper:q_high=0.5"`

func policyFlag(cmd *cobra.Command, spec *string) {
	cmd.Flags().StringVar(spec, "policy", policy.Default, policyHelp)
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("policy", cobra.FixedCompletions([]string{policy.Default, policy.Paper}, cobra.ShellCompDirectiveNoFileComp)))
}

// positive is a length of time above zero.
type positive struct{ textValue }

func (p positive) Set(text string) error {
	if err := p.textValue.Set(text); err != nil || p.String() != "0s" {
		return err
	}
	return errors.New("it must be above zero")
}

func limitFlags(cmd *cobra.Command, limit *activities.Limit) {
	limit.Time = activities.Duration(activities.DefaultTimeLimit)
	cmd.Flags().Var(positive{textValue{&limit.Time, "duration"}}, "time-limit", "the most that each solve may take")
	cmd.Flags().IntVar(&limit.Iterations, "iterations", 0, "stop solves after this many steps instead, so that every run gives the same result")
	cmd.Flags().Uint64Var(&limit.Seed, "seed", 0, "seed of the searches")
}

func opsWaitFlag(cmd *cobra.Command, wait *activities.Duration) {
	cmd.Flags().Var(textValue{wait, "duration"}, "ops-wait", "how long a failed solve waits for an operator before it falls back")
}

func jsonFlag(cmd *cobra.Command) *bool { return cmd.Flags().Bool("json", false, "print JSON") }

// optionalBool is a flag whose absence leaves the choice to the workflow.
type optionalBool struct{ value **bool }

func (optionalBool) Type() string { return "bool" }

func (b optionalBool) String() string {
	if *b.value == nil {
		return ""
	}
	return strconv.FormatBool(**b.value)
}

func (b optionalBool) Set(text string) error {
	value, err := strconv.ParseBool(text)
	if err != nil {
		return errors.New("write true or false")
	}
	*b.value = &value
	return nil
}

func skipBadRowsFlag(cmd *cobra.Command, skip **bool, help string) {
	cmd.Flags().VarPF(optionalBool{skip}, "skip-bad-rows", "", help).NoOptDefVal = "true"
}
