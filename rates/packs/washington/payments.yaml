settings:
  adjustment_approval_limit: {value: "100.00", cite: An internal control that the utility sets}
  refund_approval_limit: {value: "100.00", cite: An internal control that the utility sets}
  refund_unclaimed_months: {value: "12", cite: RCW 63.30}
  invoice_due_days: {value: "20", cite: A default that the utility sets}
  returned_fee_methods:
    value: check, money order, cashier's check, card, ach, unstated
    cite: A default that the utility sets
  returned_fee_causes:
    value: insufficient-funds, account-closed, no-account, stopped, unauthorized, other
    cite: A default that the utility sets
