settings:
  switching_days: {value: "Monday, Tuesday, Wednesday, Thursday", cite: Electric policy §10.1; water policy §10}
  switching_hours: {value: "7:00 a.m. to 4:00 p.m.", cite: Electric policy §10.1; water policy §10}
  order_notice_days: {value: "1", cite: Electric policy §10.1; water policy §10}
  courtesy_days: {value: "30", cite: Electric policy §10.1; water policy §10}
  inspection_months: {value: "18", cite: "Electric policy §3.4, §10.1"}
  trip_fee: {value: field-service, cite: Electric policy Appendix B; water policy Appendix A}
