# Bulletin 18 §VI asks for a deposit and gives no terms. Each `sample` is invented, and only the demo uses it.
settings:
  deposit_months: {value: "", sample: "2", cite: Bulletin 7}
  deposit_history_months: {value: "", sample: "12", cite: Bulletin 7}
  deposit_good_months: {value: "", sample: "12", cite: Bulletin 7}
  good_standing_late_payments: {value: "", sample: "0", cite: Bulletin 7}
