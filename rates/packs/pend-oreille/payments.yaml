settings:
  invoice_due_days: {value: "20", cite: Electric policy §11.1; water policy §11}
