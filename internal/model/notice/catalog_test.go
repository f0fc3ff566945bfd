package notice

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// placeholders returns the sorted names that a template uses.
func placeholders(template string) []string {
	names := map[string]bool{}
	for _, action := range regexp.MustCompile(`\{\{.*?\}\}`).FindAllString(template, -1) {
		for _, name := range regexp.MustCompile(`\.(\w+)`).FindAllStringSubmatch(action, -1) {
			names[name[1]] = true
		}
	}
	return slices.Sorted(maps.Keys(names))
}

// sourceNodes passes every node of the product's source to visit, with its folder.
func sourceNodes(t *testing.T, visit func(folder string, node ast.Node)) {
	t.Helper()
	err := filepath.WalkDir("../../..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		for node := range ast.Preorder(file) {
			visit(filepath.Dir(path), node)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

// declaredKinds returns the constants of type Kind, by folder and name.
func declaredKinds(t *testing.T) map[[2]string]Kind {
	kinds := map[[2]string]Kind{}
	sourceNodes(t, func(folder string, node ast.Node) {
		spec, ok := node.(*ast.ValueSpec)
		if !ok || len(spec.Values) != 1 {
			return
		}
		literal, ok := spec.Values[0].(*ast.BasicLit)
		if name := typeName(spec.Type); ok && (name == "notice.Kind" || name == "Kind" && filepath.Base(folder) == "notice") {
			value, _ := strconv.Unquote(literal.Value)
			kinds[[2]string{folder, spec.Names[0].Name}] = Kind(value)
		}
	})
	return kinds
}

func typeName(e ast.Expr) string {
	switch e := e.(type) {
	case *ast.Ident:
		return e.Name
	case *ast.SelectorExpr:
		return typeName(e.X) + "." + e.Sel.Name
	}
	return ""
}

func TestEveryKindIsWordedInBothLanguages(t *testing.T) {
	catalog, err := readCatalog()
	if err != nil {
		t.Fatal(err)
	}
	declared := slices.Collect(maps.Values(declaredKinds(t)))
	for _, kind := range declared {
		if w := catalog[kind]; w.English == "" || w.Japanese == "" {
			t.Errorf("kind %s lacks its English or its Japanese in the catalogue", kind)
		}
	}
	for kind, w := range catalog {
		if !slices.Contains(declared, kind) {
			t.Errorf("no constant of type notice.Kind is %q", kind)
		}
		if en, ja := placeholders(w.English), placeholders(w.Japanese); !slices.Equal(en, ja) {
			t.Errorf("%s quotes %v in English and %v in Japanese", kind, en, ja)
		}
		if w.English == w.Japanese && regexp.MustCompile(`[a-z]`).MatchString(regexp.MustCompile(`\{\{.*?\}\}`).ReplaceAllString(w.English, "")) {
			t.Errorf("the Japanese of %s is its English", kind)
		}
		for _, code := range []string{"en", "ja"} {
			if sentence := kind.With(Fields{"count": "1"}).In(code); strings.HasPrefix(sentence, string(kind)+" map[") {
				t.Errorf("the template of %s in %s is broken", kind, code)
			}
		}
	}
}

func TestEveryFieldThatIsGivenIsQuoted(t *testing.T) {
	catalog, _ := readCatalog()
	kinds, checked := declaredKinds(t), 0
	sourceNodes(t, func(folder string, node ast.Node) {
		call, ok := node.(*ast.CallExpr)
		if !ok || len(call.Args) != 1 {
			return
		}
		name, isWith := strings.CutSuffix(typeName(call.Fun), ".With")
		kind, known := kinds[[2]string{folder, name}]
		fields, literal := call.Args[0].(*ast.CompositeLit)
		if !isWith || !known || !literal {
			return
		}
		for _, element := range fields.Elts {
			checked++
			field, _ := strconv.Unquote(element.(*ast.KeyValueExpr).Key.(*ast.BasicLit).Value)
			if !slices.Contains(placeholders(catalog[kind].English), field) {
				t.Errorf("%s is given the field %q, which its sentence does not quote", kind, field)
			}
		}
	})
	if checked == 0 {
		t.Error("found no field to check")
	}
}

func TestWording(t *testing.T) {
	far := Kind("far_from_road").With(Fields{"customer": "{{.x}} <007>"})
	n := Kind("at_depot").With(Fields{"depot": "d1"}).Quoting("notice", far)
	for code, want := range map[string]string{
		"en": "Depot d1: Customer {{.x}} <007> lies far from any road; check its lat and lon.",
		"":   "Depot d1: Customer {{.x}} <007> lies far from any road; check its lat and lon.",
		"ja": "拠点 d1: 顧客 {{.x}} <007> の位置が道路から離れています。緯度・経度を確認してください。",
	} {
		if got := Decode(n.Encode()).In(code); got != want {
			t.Errorf("in %q: got %q, want %q", code, got, want)
		}
	}
	if got := Decode("An old sentence.").In("ja"); got != "An old sentence." {
		t.Errorf("a stored sentence became %q", got)
	}
	if got := Kind("of_a_later_release").With(Fields{"meter": "M1"}).String(); !strings.Contains(got, "M1") {
		t.Errorf("an unknown kind lost its fields: %q", got)
	}
}
