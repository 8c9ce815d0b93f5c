settings:
  deposit_months: {value: "2", cite: "Electric policy §3.3.2, §3.3.3"}
  deposit_history_months: {value: "24", cite: Electric policy §3.3.2}
  deposit_required_classes: {value: "commercial, industrial", cite: "Electric policy §3.3.2, §3.3.3"}
  deposit_good_months: {value: "12", cite: Electric policy §3.3.1; water policy §3}
  commercial_deposit_good_months: {value: "24", cite: Electric policy §3.3.2}
  good_standing_late_payments: {value: "0", cite: "Our reading of electric policy §3.3"}
