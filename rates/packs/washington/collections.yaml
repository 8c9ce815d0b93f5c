settings:
  notice_minimum: {value: 25.00, cite: &ours Meterbook's reading}
  door_notice_days: {value: 1, cite: *ours}
  tenant_notice_days: {value: 7, cite: *ours}
  notice_assistance: {value: Call 2-1-1 to find an agency that helps with utility bills., cite: *ours}
  arrangement_months: {value: 6, cite: *ours}
  medical_emergency_business_days: {value: 5, cite: *ours}
  medical_certificate_days: {value: 30, cite: *ours}
  heat_plan_percent: {value: 6, cite: &heat RCW 54.16.285; RCW 80.28.010}
  heat_plan_target: {value: May 15, cite: *heat}
  agency_warning_days: {value: 30, cite: RCW 19.16.500}
