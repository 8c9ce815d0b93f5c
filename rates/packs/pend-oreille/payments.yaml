settings:
  invoice_due_days: {value: "20", cite: Electric policy §11.1; water policy §11}
  setoff_without_consent: {value: "yes", cite: Electric policy §11.5; water policy §11}
  large_cash_threshold: {value: "10000.00", cite: Electric policy §6.3}
  large_cash_methods: {value: "cash, money order, cashier's check", cite: Electric policy §6.3}
