settings:
  prepay: {value: yes, cite: Electric policy §6.5}
  prepay_least_credit: {value: 20.00, cite: Electric policy §6.5}
  prepay_least_card_payment: {value: 5.00, cite: Electric policy §6.5}
  prepay_low_credit: {value: 20.00, cite: Meterbook's reading}
