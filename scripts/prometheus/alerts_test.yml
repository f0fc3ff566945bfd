# promtool test rules alerts_test.yml
#
# All is well for two hours, and then everything goes wrong.
rule_files: [alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="lpgplan"}', values: 1x120 0x120}
      - {series: 'lpgplan_temporal_up', values: 1x120 0x120}
      - {series: 'lpgplan_plans_overdue', values: 0x120 1x120}
      - {series: 'lpgplan_unplanned_urgent_customers', values: 0x120 2x120}
      - {series: 'lpgplan_last_plan_age_seconds', values: 250000x120 400000x120}
      - {series: 'lpgplan_runs_failed', values: 0x120 1x120}
      - {series: 'lpgplan_runs_waiting', values: 0x120 1x120}
      - {series: 'lpgplan_fallbacks_total{status="error"}', values: 0x120 1x120}
      - {series: 'lpgplan_messages_undelivered', values: 0x120 1x120}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 2h, exp_samples: []}
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 130m
        exp_samples:
          - {labels: '{alertname="LpgplanDown"}', value: 1}
          - {labels: '{alertname="LpgplanTemporalDown"}', value: 1}
          - {labels: '{alertname="LpgplanPlanOverdue"}', value: 1}
          - {labels: '{alertname="LpgplanUrgentCustomersLeftOut"}', value: 1}
          - {labels: '{alertname="LpgplanRunFailed"}', value: 1}
          - {labels: '{alertname="LpgplanRunWaiting"}', value: 1}
          - {labels: '{alertname="LpgplanSolverFailing"}', value: 1}
          - {labels: '{alertname="LpgplanMessagesUndelivered"}', value: 1}
      - expr: count(ALERTS{alertname="LpgplanNoRecentPlan", alertstate="firing"})
        eval_time: 190m
        exp_samples: [{labels: '{}', value: 1}]
