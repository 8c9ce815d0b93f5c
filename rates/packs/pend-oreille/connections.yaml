settings:
  connection_fee: {value: water-connection, cite: Water policy App. A}
  connection_inspection_fee: {value: water-inspection, cite: Water policy App. A}
  connection_extras: {value: line-extension, cite: Water policy §4 and App. A}
  meter_on_sale: {value: "yes", cite: Water policy §6}
  construction_water: {value: "yes", cite: Water policy App. C}
  construction_water_warnings: {value: "1", cite: Water policy App. C}
  water_theft_reported_to: {value: Pend Oreille County Sheriff, cite: Water policy App. C}

fees:
  lot-meter: {name: Meter for a lot that was sold, at_cost: yes, cite: Water policy §6}
