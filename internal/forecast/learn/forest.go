package learn

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// ForestConfig sets up a random forest.
type ForestConfig struct {
	Trees     int
	MinLeaf   int  // fewest distinct samples in a leaf
	Bootstrap bool // each tree draws its samples with replacement
	Seed      uint64
}

// Forest is a fitted random forest: the mean of least-squares regression trees.
type Forest struct{ trees []tree }

// minSplitGain is the least fall in squared error that is not rounding.
const minSplitGain = 1e-12

// FitForest grows each tree until no split leaves MinLeaf samples on both sides.
// Every split looks at all features.
func FitForest(x *mat.Dense, y []float64, cfg ForestConfig) *Forest {
	sorted := sortByFeature(x)
	random := rand.New(rand.NewPCG(cfg.Seed, 0))
	g := grower{x: x, y: y, minLeaf: max(cfg.MinLeaf, 1), draws: make([]float64, len(y)), order: make([][]int, len(sorted))}
	forest := &Forest{trees: make([]tree, cfg.Trees)}
	for t := range forest.trees {
		clear(g.draws)
		for i := range y {
			if cfg.Bootstrap {
				i = random.IntN(len(y))
			}
			g.draws[i]++
		}
		for f := range sorted {
			g.order[f] = slices.DeleteFunc(append(g.order[f][:0], sorted[f]...), func(i int) bool { return g.draws[i] == 0 })
		}
		g.tree = tree{{}}
		g.grow(0, 0, len(g.order[0]))
		forest.trees[t] = g.tree
	}
	return forest
}

// Predict implements Model.
func (f *Forest) Predict(features []float64) float64 {
	var sum float64
	for _, t := range f.trees {
		sum += t.predict(features)
	}
	return sum / float64(len(f.trees))
}

func sortByFeature(x *mat.Dense) [][]int {
	rows, features := x.Dims()
	sorted := make([][]int, features)
	for f := range sorted {
		sorted[f] = make([]int, rows)
		for i := range rows {
			sorted[f][i] = i
		}
		slices.SortStableFunc(sorted[f], func(a, b int) int { return cmp.Compare(x.At(a, f), x.At(b, f)) })
	}
	return sorted
}

// grower builds one tree. A node's samples are the same range of every order.
type grower struct {
	x       *mat.Dense
	y       []float64
	minLeaf int
	draws   []float64 // times that each sample was drawn
	order   [][]int   // the drawn samples, sorted by each feature within a node
	spare   []int
	tree    tree
}

func (g *grower) grow(at, from, to int) {
	var sum, weight float64
	for _, i := range g.order[0][from:to] {
		sum += g.draws[i] * g.y[i]
		weight += g.draws[i]
	}
	feature, cut := g.bestSplit(from, to, sum, weight)
	if feature < 0 {
		g.tree[at].value = sum / weight
		return
	}
	below, above := g.x.At(g.order[feature][cut-1], feature), g.x.At(g.order[feature][cut], feature)
	for _, order := range g.order {
		g.partition(order[from:to], feature, below)
	}
	left := g.tree.split(at, feature, (below+above)/2)
	g.grow(left, from, cut)
	g.grow(left+1, cut, to)
}

// bestSplit returns the feature, or -1, and the first position on the right.
func (g *grower) bestSplit(from, to int, sum, weight float64) (feature, cut int) {
	feature, best := -1, sum*sum/weight+minSplitGain
	for f, order := range g.order {
		var leftSum, leftWeight float64
		for k := from + 1; k <= to-g.minLeaf; k++ {
			i := order[k-1]
			leftSum += g.draws[i] * g.y[i]
			leftWeight += g.draws[i]
			if k-from < g.minLeaf {
				continue
			}
			score := leftSum*leftSum/leftWeight + (sum-leftSum)*(sum-leftSum)/(weight-leftWeight)
			if score > best && g.x.At(i, f) < g.x.At(order[k], f) {
				feature, cut, best = f, k, score
			}
		}
	}
	return feature, cut
}

// partition moves the samples with feature at most limit to the front, keeping their order.
func (g *grower) partition(samples []int, feature int, limit float64) {
	left := samples[:0]
	g.spare = g.spare[:0]
	for _, i := range samples {
		if g.x.At(i, feature) <= limit {
			left = append(left, i)
		} else {
			g.spare = append(g.spare, i)
		}
	}
	copy(samples[len(left):], g.spare)
}
