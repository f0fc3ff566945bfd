package policy

// StandIn must go with any result of exp-a or exp-b.
const StandIn = "The paper's provider planned by hand. In exp-a and exp-b a due-date rule with nearest-neighbour routes stands in for that."

// presets are the paper's experiments, as changes to the paper policy.
var presets = map[string]string{
	"exp-a": "forecast=provider,list=duedate,route=nearest",
	"exp-b": "list=duedate,route=nearest",
	"exp-c": "forecast=provider",
	"exp-d": "",

	"exp-1": "alpha_high=0.05",
	"exp-2": "alpha_high=0.05,q_high=0.5,q_mdr=0.5",
	"exp-3": "",
	"exp-4": "alpha_high=0.05,d_lbd=0",
	"exp-5": "alpha_high=0.05,d_ph=0",

	"field-test":   "q_high=0.9,alpha_mdr=0.05,q_mdr=0.1,d_lbd=3",
	"depot-in-box": "depot_in_box=true",
}
