settings:
  utility_name: {value: "Iliad Water Company, LLC", cite: Tariff cover sheet}
  utility_address: {value: "1107 S. Bailey Street\nSeattle, WA 98108", cite: Tariff sheet 3}
  utility_phone: {value: 1-800-928-3750, cite: Tariff sheet 3}
  utility_email: {value: service@iliadnw.com, cite: Tariff sheet 3}
  utility_website: {value: iliadnw.com/water, cite: Tariff sheet 3}
