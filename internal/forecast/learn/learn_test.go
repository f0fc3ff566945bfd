package learn_test

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lpgplan/lpgplan/internal/forecast/learn"
)

func TestModelsMatchScikitLearn(t *testing.T) {
	var fixture struct {
		X, Y, Sizes []float64
		Queries     [][]float64
		Predictions map[string][]float64
	}
	text, err := os.ReadFile("testdata/sklearn.json")
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(text, &fixture); err != nil {
		t.Fatal(err)
	}
	x, y := mat.NewDense(len(fixture.Y), 3, fixture.X), fixture.Y
	for name, c := range map[string]struct {
		model     learn.Model
		tolerance float64
	}{
		"svr":       {learn.FitSVR(x, y, learn.SVRConfig{C: 1, Epsilon: 0.1, Gamma: 0.5, Tolerance: 1e-7}), 1e-5},
		"stiff_svr": {learn.FitSVR(x, y, learn.SVRConfig{C: 30, Epsilon: 0.02, Gamma: 0.2, Tolerance: 1e-7}), 1e-3},
		"tree":      {learn.FitForest(x, y, learn.ForestConfig{Trees: 1, MinLeaf: 5}), 1e-6},
		// The two forests draw different samples, so they agree only as means of many trees.
		"forest": {learn.FitForest(x, y, learn.ForestConfig{Trees: 4000, MinLeaf: 3, Bootstrap: true}), 0.04},
		"scale":  {learn.FitScale(x, fixture.Sizes, 10), 1e-4},
	} {
		for i, query := range fixture.Queries {
			if got, want := c.model.Predict(query), fixture.Predictions[name][i]; !(math.Abs(got-want) <= c.tolerance) {
				t.Errorf("%s predicts %.6f for %v, scikit-learn %.6f", name, got, query, want)
			}
		}
	}
}

func TestEqualSamplesGiveTheirTarget(t *testing.T) {
	x, y := mat.NewDense(6, 2, nil), slices.Repeat([]float64{3}, 6)
	for _, model := range []learn.Model{
		learn.FitSVR(x, y, learn.SVRConfig{C: 1, Epsilon: 0.1, Gamma: 1, Tolerance: 1e-3}),
		learn.FitForest(x, y, learn.ForestConfig{Trees: 3, Bootstrap: true}),
		learn.FitScale(x, y, 1),
	} {
		if got := model.Predict([]float64{1, 1}); !(math.Abs(got-3) < 1e-9) {
			t.Errorf("%T predicts %v, want 3", model, got)
		}
	}
}
