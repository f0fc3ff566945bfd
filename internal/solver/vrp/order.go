package vrp

// orderKeys are the orders in which a step may place its stops, least key first.
// One is drawn for each step, so repeats are weights.
var orderKeys = [...]func(*stop) float64{
	anyOrder, anyOrder, anyOrder, anyOrder,
	biggestFirst, biggestFirst, biggestFirst, biggestFirst,
	farthestFirst, farthestFirst,
	func(s *stop) float64 { return s.remoteness },
	func(s *stop) float64 { return float64(s.close - s.open) },
	func(s *stop) float64 { return float64(s.open) },
	func(s *stop) float64 { return -float64(s.close) },
}

func anyOrder(*stop) float64 { return 0 }

func farthestFirst(s *stop) float64 { return -s.remoteness }

// biggestFirst ranks required stops by weight, and optional ones by gain.
func biggestFirst(s *stop) float64 {
	if s.urgency == 0 {
		return -s.gain
	}
	return -float64(s.weight)
}

// orderLoose queues the loose stops by a key drawn at random: required stops first,
// and in half of the steps the most urgent of those first.
func (s *search) orderLoose() {
	key, byUrgency := orderKeys[s.rng.below(len(orderKeys))], s.rng.chance(0.5)
	s.rng.shuffle(s.loose)
	s.queue = s.queue[:0]
	for _, node := range s.loose {
		if s.routeOf[node] != unserved {
			continue
		}
		st := &s.stops[node]
		entry := queued{node, min(1, st.urgency), key(st)}
		if byUrgency {
			entry.rank = st.urgency
		}
		i := len(s.queue)
		s.queue = append(s.queue, entry)
		for ; i > 0 && entry.before(s.queue[i-1]); i-- {
			s.queue[i] = s.queue[i-1]
		}
		s.queue[i] = entry
	}
}

type queued struct {
	node int32
	rank int64
	key  float64
}

func (a queued) before(b queued) bool { return a.rank > b.rank || a.rank == b.rank && a.key < b.key }
