package excelcsv

import "testing"

func TestTextGuardsWhatASpreadsheetWouldRunOrAlter(t *testing.T) {
	for _, text := range []string{
		"=1+1", "+81 43", "-x", "@SUM(A1)", "\t=1", "\r=1", " =1", "＝1+1", "'quoted",
		"007", "1-2", "1E5", "1.50", "12:30", "3/4", "123456789012",
	} {
		if got := Text(text); got != "'"+text {
			t.Errorf("Text(%q) = %q, want it behind an apostrophe", text, got)
		}
	}
	for _, text := range []string{"", "0", "7", "12345678901", "C0001", "a=b", "佐倉市1-2", "12 Long Lane", "O'Neill"} {
		if got := Text(text); got != text {
			t.Errorf("Text(%q) = %q, want it unchanged", text, got)
		}
	}
}

func TestEncode(t *testing.T) {
	got, err := Encode([][]string{{"顧客", `a,"b"`}, {"", "c"}})
	if want := "\uFEFF顧客,\"a,\"\"b\"\"\"\r\n,c\r\n"; err != nil || string(got) != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}
