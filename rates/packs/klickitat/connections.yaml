settings:
  connection_fee: {value: service-connection, cite: Bulletin 18 §III.E.1}
  meter_box_connection_fee: {value: meter-connection, cite: Bulletin 18 §III.E.1}
  connection_facility_charge: {value: facility-charge, cite: Bulletin 18 §III.E.4}
  connection_extras: {value: "line-extension, non-standard-service", cite: Bulletin 18 §III.E.3 and §VII}
  connection_months: {value: "12", cite: Bulletin 18 §III.E.2}
  connection_reminder_days: {value: "60", cite: "Meterbook's default; Bulletin 18 asks for no reminder"}
  impact_demand_percent: {value: "10", cite: Bulletin 18 §III.E.4}
  impact_capacity_percent: {value: "30", cite: Bulletin 18 §III.E.4}
  connection_offer_days: {value: "45", cite: Bulletin 18 §VI.C}
  idle_service: {value: "yes", cite: Bulletin 18 §V}
  late_comer_years: {value: "10", cite: Bulletin 18 §VIII}
  late_comer_since: {value: "2009-02-01", cite: Bulletin 18 §VIII.A}

fees:
  system-impact-study: {name: System impact study, at_cost: yes, cite: Bulletin 18 §III.E.4}
  late-comer: {name: "Late-comer charge, per foot", amount: 5.00, cite: Bulletin 18 §VIII}
