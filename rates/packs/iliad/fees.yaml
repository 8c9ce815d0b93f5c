# Schedule A prices no availability letter, backflow test, card payment or chargeback, so there are no such fees.
fees:
  disconnection-visit: {name: Disconnection visit charge, amount: 20.00, cite: "Tariff Schedule A, Rule 5"}
  reconnection: {name: Reconnection visit charge, amount: 20.00, cite: "Tariff Schedule A, Rule 6"}
  service-visit: {name: Service visit charge, amount: 30.00, cite: "Tariff Schedule A, Rule 11"}
  account-setup: {name: Account set-up charge, amount: 25.00, cite: "Tariff Schedule A, Rule 20"}
  returned-payment: {name: Returned check charge, amount: 20.00, cite: "Tariff Schedule A, Rule 21"}
  damage: {name: Damage and repairs charge, at_cost: yes, cite: "Tariff Schedule A, Rule 28"}
  service-connection: {name: Service connection charge, amount: 350.00, cite: Tariff Schedule 4}
  premises-inspection: {name: "Premises inspection, per hour", amount: 25.00, cite: Tariff Schedule 8}
