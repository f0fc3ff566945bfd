# Alert rules for lpgplan. Name this file under rule_files, and scrape each
# worker's --listen address as the job "lpgplan".
#
# lpgplan sends its own alarms by webhook and mail. These also cover what it
# cannot tell of: that it is down, or that its messages do not arrive.
# Every worker gives the same gauges, so each rule takes one value of them all.
groups:
  - name: lpgplan
    rules:
      - alert: LpgplanDown
        expr: absent(up{job="lpgplan"} == 1)
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No lpgplan worker answers, so no plan is made and no alarm is sent.

      - alert: LpgplanTemporalDown
        expr: max(lpgplan_temporal_up) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No worker can reach Temporal, so no run starts.

      - alert: LpgplanPlanOverdue
        expr: max(lpgplan_plans_overdue) > 0
        labels: {severity: critical}
        annotations:
          summary: A scheduled plan is not in force in time. See `lpgplan runs`.

      - alert: LpgplanUrgentCustomersLeftOut
        expr: max(lpgplan_unplanned_urgent_customers) > 0
        labels: {severity: critical}
        annotations:
          summary: "Urgent customers left out of the next delivery day's plan: {{ $value }}."

      # Raise the four days if the retailer takes longer holidays.
      - alert: LpgplanNoRecentPlan
        expr: min(lpgplan_last_plan_age_seconds) > 4 * 24 * 3600
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: No plan has been published for four days. Is there a schedule?

      - alert: LpgplanRunFailed
        expr: max(lpgplan_runs_failed) > 0
        labels: {severity: warning}
        annotations:
          summary: A run of the last 24 hours failed, in whole or for a depot. See `lpgplan runs`.

      - alert: LpgplanRunWaiting
        expr: max(lpgplan_runs_waiting) > 0
        labels: {severity: warning}
        annotations:
          summary: A solve failed, and its run waits for `lpgplan retry`.

      - alert: LpgplanSolverFailing
        expr: sum(increase(lpgplan_fallbacks_total{status="error"}[1h])) > 0
        labels: {severity: warning}
        annotations:
          summary: The solver failed, and a plan is the heuristic's. Check HiGHS with `lpgplan setup`.

      - alert: LpgplanMessagesUndelivered
        expr: max(lpgplan_messages_undelivered) > 0
        labels: {severity: critical}
        annotations:
          summary: The webhook or the mail does not get through. See `lpgplan test-alarm`.
