# Kinds of account, plainest first. There is one of each, and then more in proportion to `share`.
state: WA
area_code: "509"
cities: {Lyle: "98635", Klickitat: "98628", Wishram: "98673", Glenwood: "98619"}

accounts:
  - share: 70
    water_system: sample-hill
    cities: [Glenwood, Klickitat]
    services: [&water {schedule: W, usage: 7000, season: watering, dials: 7, meter_size: 5/8}]
  - share: 90
    water_system: sample-river
    cities: [Lyle, Wishram]
    services: [*water, {schedule: S}, &electric {schedule: E, usage: 1150, season: heating, electric_heat: "True"}]
  - share: 50
    water_system: sample-hill
    cities: [Glenwood, Klickitat]
    services: [*electric, *water]
  - share: 14
    water_system: sample-river
    cities: [Lyle, Wishram]
    trades: [Diner, Market, Motel, Winery]
    services: [{schedule: W, usage: 21000, dials: 7, meter_size: 1}, {schedule: S}]
  - water_system: sample-hill
    cities: [Klickitat]
    trades: [School]
    services: [{schedule: W, usage: 60000, season: watering, dials: 8, meter_size: 4, traits: {school fire flow: "yes"}}]
  - share: 3
    water_system: sample-river
    cities: [Lyle]
    trades: [Apartments, RV Park]
    services: [{schedule: W, usage: 48000, dials: 8, meter_size: 2}]
  # A lot with no meter.
  - share: 5
    water_system: sample-hill
    cities: [Glenwood]
    services: [{schedule: W, meter_size: 5/8}]
