package retailer

import (
	"strconv"
	"strings"
)

// Lot is a number of cylinders of one size.
type Lot struct {
	Kg      float64 // gas in one cylinder
	GrossKg float64 // weight of one full cylinder
	Large   bool    // its size on the deck
	Count   int
}

// Bank is the cylinders that stand together, the largest size first.
type Bank []Lot

// Count returns the number of cylinders.
func (b Bank) Count() (count int) {
	for _, lot := range b {
		count += lot.Count
	}
	return count
}

// Kg returns the gas in the full cylinders.
func (b Bank) Kg() (kg float64) {
	for _, lot := range b {
		kg += lot.Kg * float64(lot.Count)
	}
	return kg
}

// GrossKg returns the weight of the full cylinders.
func (b Bank) GrossKg() (kg float64) {
	for _, lot := range b {
		kg += lot.GrossKg * float64(lot.Count)
	}
	return kg
}

// String returns the bank as the input writes it: 50x1+20x1.
func (b Bank) String() string {
	lots := make([]string, len(b))
	for i, lot := range b {
		lots[i] = strconv.FormatFloat(lot.Kg, 'f', -1, 64) + "x" + strconv.Itoa(lot.Count)
	}
	return strings.Join(lots, "+")
}

// SetBank says what the next visit brings.
func (c *Customer) SetBank(b Bank) {
	c.Cylinders = b.Count()
	c.CylinderKg, c.GrossKg, c.Large = b[0].Kg, b[0].GrossKg, b[0].Large
	c.Mixed = nil
	if len(b) > 1 {
		c.Mixed = b
		c.CylinderKg = b.Kg() / float64(c.Cylinders)
		c.GrossKg = b.GrossKg() / float64(c.Cylinders)
	}
}

// Bank returns what the next visit brings, size by size.
func (c *Customer) Bank() Bank {
	if len(c.Mixed) > 0 {
		return c.Mixed
	}
	return Bank{{Kg: c.CylinderKg, GrossKg: c.GrossKg, Large: c.Large, Count: c.Cylinders}}
}

// CapacityKg returns the gas in a full bank.
func (c *Customer) CapacityKg() float64 { return c.kgOf(c.Cylinders) }

// ReserveKg returns the gas in a full standby bank.
func (c *Customer) ReserveKg() float64 { return c.kgOf(c.ReserveCylinders) }

// kgOf returns the gas in a number of the customer's cylinders. It multiplies
// first, so that a mixed bank's sum is exact.
func (c *Customer) kgOf(cylinders int) float64 {
	if len(c.Mixed) > 0 {
		return c.Mixed.Kg() * float64(cylinders) / float64(c.Cylinders)
	}
	return c.CylinderKg * float64(cylinders)
}

// LoadKg returns the weight that a visit puts on the truck.
func (c *Customer) LoadKg() float64 {
	if len(c.Mixed) > 0 {
		return c.Mixed.GrossKg()
	}
	return c.GrossKg * float64(c.Cylinders)
}

// Deck returns the large and small cylinders that a visit puts on the truck.
func (c *Customer) Deck() (large, small int) {
	switch {
	case len(c.Mixed) > 0:
		for _, lot := range c.Mixed {
			if lot.Large {
				large += lot.Count
			}
		}
	case c.Large:
		large = c.Cylinders
	}
	return large, c.Cylinders - large
}

// CanSwapBoth reports whether the site has a standby bank like the one in use,
// so that twice its cylinders replace both.
func (c *Customer) CanSwapBoth() bool { return c.Cylinders > 0 && c.ReserveCylinders == c.Cylinders }

// WithBothBanks returns the customer as a visit that swaps both banks meets it:
// one bank of twice the cylinders, which takes longer. It needs CanSwapBoth.
func (c *Customer) WithBothBanks() Customer {
	both := *c
	both.Cylinders, both.ReserveCylinders = 2*c.Cylinders, 0
	both.ServiceMin += c.SecondBankMin
	both.Mixed = nil
	for _, lot := range c.Mixed {
		lot.Count *= 2
		both.Mixed = append(both.Mixed, lot)
	}
	return both
}
