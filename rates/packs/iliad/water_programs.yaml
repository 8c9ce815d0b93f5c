settings:
  interruption_credits: {value: yes, cite: &interruption Tariff Rule 32}
  interruption_wait_hours: {value: 24, cite: *interruption}
  interruption_month_days: {value: 30, cite: Meterbook's reading of Tariff Rule 32}
  outage_notices: {value: yes, cite: Tariff Rule 12}

  cross_connection_control: {value: yes, cite: Tariff Rule 23 and Schedule 8}
  survey_at_application: {value: yes, cite: Tariff Rule 3}
  survey_years: {value: 3, cite: "Tariff Schedule 8, condition 7"}
  survey_days: {value: 30, cite: Meterbook's reading}
  hazard_inspection_years: {value: 3, cite: "Tariff Schedule 8, condition 8"}
  backflow_install_days: {value: 30, cite: "Tariff Schedule 8, condition 4"}
  backflow_report_days: {value: 30, cite: Tariff Rule 24}
  backflow_lead_days: {value: 60, cite: Meterbook's reading}
  no_access_cycles: {value: 2, cite: Tariff Rule 11}
