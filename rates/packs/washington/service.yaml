settings:
  exchange_drop_percent: {value: "50", cite: Meterbook's default}
