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
  setoff_without_consent: {value: "no", cite: Only where the utility's policy provides for it}
  large_cash_threshold: {value: "10000.00", cite: IRS Form 8300}
  large_cash_methods: {value: "cash, money order, cashier's check", cite: IRS Form 8300}
  large_cash_filing_days: {value: "15", cite: IRS Form 8300}
  auto_pay_review_times: {value: "3", cite: An internal control that the utility sets}
  auto_pay_review_margin: {value: "200.00", cite: An internal control that the utility sets}
  auto_pay_review_first: {value: "500.00", cite: An internal control that the utility sets}
  ach_bank_name: {value: "", sample: Example Bank, cite: The utility's agreement with its bank}
  ach_bank_routing: {value: "", sample: "123456780", cite: The utility's agreement with its bank}
  ach_company_id: {value: "", sample: "1000000000", cite: The utility's agreement with its bank}
