settings:
  free_credit_report_days: {value: "60", cite: 15 U.S.C. 1681m(a)}
