package plan

// The kinds of flag on what happened at a site's door.
const (
	FlagNoGas       FlagKind = "no_gas"        // the customer has called, and is owed a visit
	FlagMayBeDry    FlagKind = "may_be_dry"    // the meters stopped when the gas could have given out
	FlagSizeInDoubt FlagKind = "size_in_doubt" // the earlier cycles fit a smaller bank than the customer's row has
	FlagPhantomSwap FlagKind = "phantom_swap"  // a recorded replacement may not have been made
	FlagGasMissing  FlagKind = "gas_missing"   // less gas was found than the meters account for
)
