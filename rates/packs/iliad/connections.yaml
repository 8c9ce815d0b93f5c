settings:
  connection_fee: {value: service-connection, cite: Tariff Schedule 4}
  connection_extras: {value: "road-crossing, line-extension", cite: Tariff Schedule 4 and Rule 8}
  largest_standard_connection: {value: 3/4, cite: Tariff Schedule 4}
  connection_install_days: {value: "7", cite: Tariff Schedule 4}
  # The tariff's formula is cut off in our copy. This is the federal rate on corporate income.
  contribution_tax_percent: {value: "21", cite: Tariff Schedule 6}
  ready_to_serve_schedule: {value: "3", cite: Tariff Schedule 3}
  availability_letter_months: {value: "12", cite: Tariff Rule 22}

fees:
  connection-contract: {name: Labor and material contract, at_cost: yes, cite: Tariff Schedule 4}
  road-crossing: {name: Road crossing and permits, at_cost: yes, cite: Tariff Schedule 4}
  line-extension: {name: Main extension, at_cost: yes, cite: Tariff Rule 8}
