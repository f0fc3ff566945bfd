package sim

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// luck is all of a world's chance. A draw depends only on the seed and on what
// it is about, never on the draws before it, so every policy that comes to one
// door on one day meets the same.
type luck uint64

// of returns the random numbers for one matter, such as "fate", of one customer, meter or truck on a day.
func (l luck) of(matter, id string, day civil.Date) *rand.Rand {
	sum := sha256.Sum256(fmt.Appendf(nil, "%d %s %d %s", l, matter, day, id))
	return rand.New(rand.NewPCG(binary.LittleEndian.Uint64(sum[:]), binary.LittleEndian.Uint64(sum[8:])))
}
