settings:
  leak_adjustments: {value: yes, cite: &losses "Bulletin 18, Water Losses"}
  leak_usual_times: {value: 1.5, cite: *losses}
  leak_price_percent: {value: 50, cite: *losses}
  # The first of the five conditions, usage half again above last year's, is checked from the reads.
  leak_conditions:
    cite: *losses
    value: |
      The customer had no reasonable way to know of the leak while it ran
      The customer set about the repair as soon as they knew
      The customer told us as soon as they knew
      One of our staff has confirmed the leak, its source and its repair
  leak_exclusions:
    cite: *losses
    value: |
      A home that is lived in only part of the time
      A leak in irrigation pipe
      A stock trough that leaked or overflowed
      A leaking toilet
      Faulty equipment, or water left on against freezing
      Another loss that the utility does not adjust
  leak_watch_times: {value: 2, cite: Meterbook's reading}
  leak_watch_margin: {value: 5000, cite: Meterbook's reading}

  valve_orders: {value: yes, cite: &valves Bulletin 18 §X.B}
  valve_order_days: {value: 10, cite: *valves}
