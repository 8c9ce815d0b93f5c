settings:
  rollover_percent: {value: 10, cite: Meterbook's reading}
  high_bill_times: {value: 5, cite: Meterbook's reading}
  high_bill_margin: {value: 500.00, cite: Meterbook's reading}
  longest_catch_up_months: {value: 6, cite: Meterbook's reading}
  estimates_in_a_row: {value: 3, cite: Meterbook's reading}
  unread_water_months: {value: none, cite: Meterbook's reading}
  bank_expiry_month: {value: 3, cite: RCW 80.60.030}
  correction_years: {value: 3, cite: Meterbook's reading}
