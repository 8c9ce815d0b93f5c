fees:
  returned-payment: {name: Returned payment fee, amount: 25.00, cite: &both "Electric policy App. B; water policy App. A"}
  field-collection: {name: Field collection fee, amount: 100.00, cite: *both}
  field-service: {name: Field service fee, amount: 100.00, cite: *both}
  reconnection: {name: Service reconnection fee, amount: 275.00, cite: *both}
  tampering: {name: Meter tampering or diversion fee, amount: 500.00, cite: *both}
  remote-reconnection: {name: Remote service reconnection fee, amount: 30.00, cite: Electric policy App. B}
  opt-out: {name: Advanced meter opt-out fee, amount: 30.00, cite: Electric policy App. B}
  diverted-power: {name: Estimated cost of diverted power, at_cost: yes, cite: Electric policy App. B}
  damage: {name: Damage to equipment, at_cost: yes, cite: Electric policy §13.3; water policy §12}
  fixture-change: {name: Early change of a light fixture, at_cost: yes, cite: "Electric policy App. C, Area Lighting"}

  application-standard-industrial:
    {name: Standard industrial application fee, amount: 5000.00, cite: Electric policy App. C}
  application-large-industrial:
    {name: "Large industrial application fee, 2,001 to 9,999 kW", amount: 10000.00, cite: Electric policy App. C}
  application-largest-industrial:
    {name: "Large industrial application fee, 10,000 kW or more", amount: 25000.00, cite: Electric policy App. C}

  water-inspection: {name: New water hook-up inspection fee, amount: 50.00, cite: Water policy App. A}
  water-connection: {name: Water system connection fee, amount: 2750.00, cite: Water policy App. A}
  line-extension: {name: Line extension, at_cost: yes, cite: Water policy App. A}
  truck-inspection: {name: Tank truck inspection fee, amount: 100.00, cite: Water policy App. C}
  construction-water: {name: Construction water use fee, amount: 85.00, cite: Water policy App. C}
  construction-water-load: {name: "Construction water, per load", amount: 50.00, cite: Water policy App. C}
  construction-water-fine: {name: Fine for taking construction water, amount: 500.00, cite: Water policy App. C}
