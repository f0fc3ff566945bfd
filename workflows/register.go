package workflows

// Register adds every workflow to a worker or a replayer.
func Register(to interface{ RegisterWorkflow(any) }) {
	to.RegisterWorkflow(DailyPlan)
	to.RegisterWorkflow(DepotPlan)
	to.RegisterWorkflow(Replan)
	to.RegisterWorkflow(PublishDraft)
	to.RegisterWorkflow(Notify)
	to.RegisterWorkflow(DayBook)
	to.RegisterWorkflow(Evaluate)
	to.RegisterWorkflow(EvaluateLane)
}
