package table

import (
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/zeebo/xxh3"
)

// Parts yields, in order, the parts of a sheet for some of its columns. Text is cut
// into parts of leastBytes or more, and zero takes a size that suits a large file.
type Parts func(columns []int, leastBytes int) iter.Seq[Part]

// Part is a stretch of a sheet that can be read without the rest, at the same time as other parts.
//
// The parts give the rows that Sheet.Rows would, up to the first part that returns
// an error. Only Sheet.Rows can read on from there, or tell what is wrong.
type Part struct {
	Bytes int64 // that it takes in the file
	// Digest returns a name that two parts share only if they have the same rows.
	Digest func() (string, error)
	// Rows numbers the rows from the start of the part.
	Rows func(Visitor) (Margins, error)
}

// Margins is what a part holds beside its rows.
type Margins struct {
	// Lines is what the part adds to the numbers of all later rows.
	Lines    int
	Remarks  []string
	Unheaded *Place
}

var errInseparable = errors.New("the rows cannot be read in parts")

// Add appends the margins of the next part. It fails if the sheet has grown too long.
func (m *Margins) Add(next Margins) error {
	if next.Lines > MaxRows-m.Lines {
		return errInseparable
	}
	for _, remark := range next.Remarks {
		m.addRemark(remark)
	}
	if at := next.Unheaded; at != nil && m.Unheaded == nil {
		m.Unheaded = &Place{m.Lines + at.Row, at.Column, at.Text}
	}
	m.Lines += next.Lines
	return nil
}

func (m *Margins) addRemark(text string) {
	kept := 0
	for _, remark := range m.Remarks {
		kept += len(remark) + len("\n")
	}
	if kept < longestAbove {
		m.Remarks = append(m.Remarks, text)
	}
}

// Finish gives the sheet what it has once its rows are read.
func (s *Sheet) Finish(m Margins) {
	s.Remarks, s.Unheaded = "", m.Unheaded
	for _, remark := range m.Remarks {
		s.Remarks += remark + "\n"
	}
}

// digestOf names some content together with the way in which it is read.
func digestOf(way string, content ...io.Reader) (string, error) {
	hash := xxh3.New()
	fmt.Fprintf(hash, "%d:%s", len(way), way)
	_, err := io.Copy(hash, io.MultiReader(content...))
	return fmt.Sprintf("%x", hash.Sum128().Bytes()), err
}
