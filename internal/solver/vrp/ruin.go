package vrp

import "slices"

const (
	// meanRemoved and longestString shape a ruin, as in SISR. With shortChance the
	// strings are no longer than shortString, and so reach more trips and days.
	meanRemoved   = 10.0
	longestString = 10.0
	shortString   = 4.0
	shortChance   = 0.5
	// splitChance is that of sparing a run of stops in the middle of a string, and
	// spareMoreChance that of sparing one stop more.
	splitChance     = 0.5
	spareMoreChance = 0.9
	// wholeChance is that of a first string that is a whole trip.
	wholeChance = 0.02
	// discChance is that of removing up to discSize nearest stops instead of strings.
	discChance = 0.2
	discSize   = 25
	// mostOffered bounds the unserved neighbours that come with the strings.
	mostOffered = 20
)

// ruin takes stops near the seed off their routes, and invites unserved ones near it.
func (s *search) ruin(seed int32) {
	if s.rng.chance(discChance) {
		s.removeDisc(seed)
	} else {
		s.removeStrings(seed)
	}
	for _, index := range s.touched {
		s.settle(&s.routes[index])
	}
}

func (s *search) removeDisc(seed int32) {
	near := s.near[seed]
	for _, node := range near[:min(len(near), 1+s.rng.below(discSize))] {
		if index := int(s.routeOf[node]); index == unserved {
			s.invite(node)
		} else {
			pos, _ := s.routes[index].locate(node)
			s.unlink(s.edit(index), pos)
		}
	}
}

// removeStrings removes consecutive stops from each of a few trips.
func (s *search) removeStrings(seed int32) {
	longest := min(longestString, s.meanTripSize())
	if s.rng.chance(shortChance) {
		longest = min(longest, shortString)
	}
	strings := 1 + int(s.rng.float()*(4*meanRemoved/(1+longest)-1))
	offers := 1 + s.rng.below(mostOffered)
	s.ruined = s.ruined[:0]
	for _, node := range s.near[seed] {
		index := int(s.routeOf[node])
		if index == unserved {
			if offers > 0 && !s.isLoose[node] {
				s.invite(node)
				offers--
			}
			continue
		}
		if len(s.ruined) == strings {
			break
		}
		pos, t := s.routes[index].locate(node)
		if slices.Contains(s.ruined, tripID{index, t}) {
			continue
		}
		s.ruined = append(s.ruined, tripID{index, t})
		if r := s.edit(index); len(s.ruined) == 1 && s.rng.chance(wholeChance) {
			for i := r.trips[t].first + 1; i < r.trips[t].last; i++ {
				s.unlink(r, i)
			}
		} else {
			s.removeString(r, t, pos, longest)
		}
	}
}

func (s *search) meanTripSize() float64 {
	return max(1, float64(s.served)/float64(max(1, s.tripCount)))
}

// tripID names one trip of one route.
type tripID struct{ route, trip int }

// removeString unlinks a random string of a trip's stops around a position.
func (s *search) removeString(r *route, t, pos int, longest float64) {
	first, last := r.trips[t].first+1, r.trips[t].last-1
	size := last - first + 1
	length := min(size, 1+int(s.rng.float()*min(float64(size), longest)))
	spared, sparedFrom := 0, 0
	if length > 1 && length < size && s.rng.chance(splitChance) {
		for spared = 1; length+spared < size && s.rng.chance(spareMoreChance); {
			spared++
		}
		sparedFrom = 1 + s.rng.below(length-1)
	}
	span := length + spared
	lowest, highest := max(first, pos-span+1), min(pos, last-span+1)
	start := lowest + s.rng.below(highest-lowest+1)
	for k := range span {
		if k < sparedFrom || k >= sparedFrom+spared {
			s.unlink(r, start+k)
		}
	}
}
