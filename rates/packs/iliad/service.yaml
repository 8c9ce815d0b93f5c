settings:
  trip_fee: {value: service-visit, cite: Tariff Rule 11}
