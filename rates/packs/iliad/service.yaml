settings:
  trip_fee: {value: service-visit, cite: Tariff Rule 11}
  application_papers: {value: signature, cite: Tariff Rule 3}
  may_deny_for_own_debt: {value: "no", cite: Tariff Rule 16}
  setup_fee_exemptions: {value: "new-meter, vacant", cite: Tariff Rule 20}
  base_read_fee: {value: service-visit, cite: Tariff Rule 20}
