settings:
  interruption_credits: {value: yes, cite: &interruption Tariff Rule 32}
  interruption_wait_hours: {value: 24, cite: *interruption}
  interruption_month_days: {value: 30, cite: Meterbook's reading of Tariff Rule 32}
