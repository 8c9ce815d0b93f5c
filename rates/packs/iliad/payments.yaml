settings:
  invoice_due_days: {value: "15", cite: Tariff Rule 14}
  returned_fee_methods: {value: "check, unstated", cite: "Tariff Rule 21; Schedule A has no chargeback fee"}
  returned_fee_causes: {value: "insufficient-funds, account-closed", cite: Tariff Rule 21}
