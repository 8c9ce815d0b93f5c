schedules:
  L-DOT:
    name: DOT area light (customer owned)
    like: &light {commodity: lighting, customer_class: other, metering: none}
    versions:
      - like: &2026 {from: 2026-02-17, proration_days: 30, resolution: Policy effective 2026-02-17}
        cite: "Electric policy App. C, Area Lighting Service"
        charges:
          - {name: DOT area light (customer owned), basis: fixture, price: 5.15}

  L-100HPS:
    name: 100 W HPS yard light
    like: *light
    closed_to_new: yes
    versions:
      - like: &2007 {from: 2007-08-01, through: 2008-07-31, proration_days: 30, resolution: Rates effective 2007-08-01}
        cite: "2007 rates, Yard Light Service"
        charges:
          - {name: 100 W HPS yard light, basis: fixture, price: 6.20}
      - like: *2026
        cite: "Electric policy App. C, Area Lighting Service"
        charges:
          - {name: 100 W HPS yard light, basis: fixture, price: 8.50}

  L-150HPS:
    name: 150 W HPS yard light
    like: *light
    closed_to_new: yes
    versions:
      - like: *2007
        cite: "2007 rates, Yard Light Service"
        charges:
          - {name: 150 W HPS yard light, basis: fixture, price: 6.20}

  L-200HPS:
    name: 200 W HPS yard light
    like: *light
    closed_to_new: yes
    versions:
      - like: *2007
        cite: "2007 rates, Yard Light Service"
        charges:
          - {name: 200 W HPS yard light, basis: fixture, price: 6.70}
      - like: *2026
        cite: "Electric policy App. C, Area Lighting Service"
        charges:
          - {name: 200 W HPS yard light, basis: fixture, price: 9.40}

  L-400HPS:
    name: 400 W HPS yard light
    like: *light
    closed_to_new: yes
    versions:
      - like: *2007
        cite: "2007 rates, Yard Light Service"
        charges:
          - {name: 400 W HPS yard light, basis: fixture, price: 9.80}
      - like: *2026
        cite: "Electric policy App. C, Area Lighting Service"
        charges:
          - {name: 400 W HPS yard light, basis: fixture, price: 13.70}

  L-70LED:
    name: 70 W LED area light
    like: *light
    versions:
      - like: *2026
        cite: "Electric policy App. C, Area Lighting Service"
        charges:
          - {name: 70 W LED area light, basis: fixture, price: 5.50}

  L-90LED:
    name: 90 W LED area light
    like: *light
    versions:
      - like: *2026
        cite: "Electric policy App. C, Area Lighting Service"
        charges:
          - {name: 90 W LED area light, basis: fixture, price: 7.00}

  L-200HPS-T:
    name: 200 W HPS yard light, tribal
    like: *light
    closed_to_new: yes
    needs_tribal_exemption: yes
    versions:
      - like: *2007
        cite: "2007 rates, Tribal Service"
        charges:
          - {name: 200 W HPS yard light, basis: fixture, price: 6.30}
      - like: *2026
        cite: "Electric policy App. C, Tribal Area Lights"
        charges:
          - {name: 200 W HPS yard light, basis: fixture, price: 8.84}

  L-400HPS-T:
    name: 400 W HPS yard light, tribal
    like: *light
    closed_to_new: yes
    needs_tribal_exemption: yes
    versions:
      - like: *2026
        cite: "Electric policy App. C, Tribal Area Lights"
        charges:
          - {name: 400 W HPS yard light, basis: fixture, price: 12.88}

  L-70LED-T:
    name: 70 W LED area light, tribal
    like: *light
    needs_tribal_exemption: yes
    versions:
      - like: *2026
        cite: "Electric policy App. C, Tribal Area Lights"
        charges:
          - {name: 70 W LED area light, basis: fixture, price: 5.17}

  L-90LED-T:
    name: 90 W LED area light, tribal
    like: *light
    needs_tribal_exemption: yes
    versions:
      - like: *2026
        cite: "Electric policy App. C, Tribal Area Lights"
        charges:
          - {name: 90 W LED area light, basis: fixture, price: 6.58}

  S-100HPS:
    name: 100 W HPS street light
    like: *light
    closed_to_new: yes
    versions:
      - like: *2007
        cite: "2007 rates, Street Lighting Service"
        charges:
          - {name: 100 W HPS street light, basis: fixture, price: 5.15}

  S-150HPS:
    name: 150 W HPS street light
    like: *light
    closed_to_new: yes
    versions:
      - like: *2007
        cite: "2007 rates, Street Lighting Service"
        charges:
          - {name: 150 W HPS street light, basis: fixture, price: 5.15}

  S-200HPS:
    name: 200 W HPS street light
    like: *light
    closed_to_new: yes
    versions:
      - like: *2007
        cite: "2007 rates, Street Lighting Service"
        charges:
          - {name: 200 W HPS street light, basis: fixture, price: 5.65}

  S-310HPS:
    name: 310 W HPS street light
    like: *light
    closed_to_new: yes
    versions:
      - like: *2007
        cite: "2007 rates, Street Lighting Service"
        charges:
          - {name: 310 W HPS street light, basis: fixture, price: 7.75}

  S-400HPS:
    name: 400 W HPS street light
    like: *light
    closed_to_new: yes
    versions:
      - like: *2007
        cite: "2007 rates, Street Lighting Service"
        charges:
          - {name: 400 W HPS street light, basis: fixture, price: 8.75}
