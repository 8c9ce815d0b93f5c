fees:
  meter-connection: {name: Standard meter connection fee, amount: 848.00, cite: Bulletin 18 §III.E.1}
  service-connection: {name: Standard service connection fee, amount: 1752.00, cite: Bulletin 18 §III.E.1}
  facility-charge: {name: General facility charge, amount: "", sample: 3000.00, cite: Bulletin 18 §III.E.4}
  account-setup: {name: Account service charge, amount: "", sample: 20.00, cite: Bulletin 18 §III.C.1}
  returned-payment: {name: Returned payment fee, amount: "", sample: 25.00, cite: Bulletin 7}
  reconnection: {name: Reconnection fee, amount: "", sample: 50.00, cite: Bulletin 7}
  tampering: {name: Unauthorized connection, at_cost: yes, cite: Bulletin 18 §III.C.3}
  non-standard-service: {name: Non-standard service, at_cost: yes, cite: Bulletin 18 §III.E.3}
  system-impact: {name: System impact costs, at_cost: yes, cite: Bulletin 18 §III.E.4}
  line-extension: {name: Line extension, at_cost: yes, cite: Bulletin 18 §VII}
  damage: {name: Damage and repairs, at_cost: yes, cite: Bulletin 18 §X.A}
