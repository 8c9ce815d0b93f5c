settings:
  switching_days: {value: "Monday, Tuesday, Wednesday, Thursday", cite: Electric policy §10.1; water policy §10}
  switching_hours: {value: "7:00 a.m. to 4:00 p.m.", cite: Electric policy §10.1; water policy §10}
  order_notice_days: {value: "1", cite: Electric policy §10.1; water policy §10}
  courtesy_days: {value: "30", cite: Electric policy §10.1; water policy §10}
  inspection_months: {value: "18", cite: "Electric policy §3.4, §10.1"}
  trip_fee: {value: field-service, cite: Electric policy Appendix B; water policy Appendix A}
  tenant_notice_days: {value: "7", cite: Electric policy §10.1; water policy §10}

  application_papers: {value: "identity, occupancy", cite: Electric policy §3.1; water policy §3}
  application_days: {value: "5", cite: Electric policy §3.7; water policy §3}
  arrangement_before_service: {value: "yes", cite: Electric policy §3.5; water policy §3}
  may_deny_for_own_debt: {value: "yes", cite: "Electric policy §3.5, §11.1"}
  owner_approves_reconnection: {value: "yes", cite: Electric policy §3.4; water policy §3}
  industrial_application_fees:
    cite: Electric policy App. C
    value: |
      0 = application-standard-industrial
      2001 = application-large-industrial
      10000 = application-largest-industrial

  opt_out_read_months: {value: "3", cite: Electric policy §7.3}
  opt_out_most_amps: {value: "400", cite: Electric policy §7.3}
  opt_out_good_months: {value: "12", cite: Electric policy §7.3}
