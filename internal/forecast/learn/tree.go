package learn

// tree is a binary regression tree whose root is node 0.
type tree []node

// node sends samples whose feature is at most value to left, and the others to
// left+1. A leaf has no left, and value is its prediction.
type node struct {
	feature, left int32
	value         float64
}

func (t tree) predict(features []float64) float64 {
	n := t[0]
	for n.left != 0 {
		next := n.left
		if features[n.feature] > n.value {
			next++
		}
		n = t[next]
	}
	return n.value
}

// split turns the leaf at into a branch, and returns its left child.
func (t *tree) split(at, feature int, threshold float64) int {
	left := len(*t)
	(*t)[at] = node{feature: int32(feature), left: int32(left), value: threshold}
	*t = append(*t, node{}, node{})
	return left
}
