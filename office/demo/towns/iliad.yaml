# Kinds of account, plainest first. There is one of each, and then more in proportion to `share`.
state: WA
area_code: "360"
cities: {Eatonville: "98328", Monroe: "98272", Olalla: "98359", Graham: "98338", Sequim: "98382"}

accounts:
  - share: 60
    water_system: marbello
    cities: [Monroe]
    services: [{schedule: 1A, usage: 750, season: watering, meter_size: 5/8}]
  - share: 50
    water_system: fragaria
    cities: [Olalla]
    services: [{schedule: 1B, usage: 700, season: watering, meter_size: 5/8}]
  - share: 50
    cities: [Graham]
    services: [{schedule: 1C, usage: 850, season: watering, meter_size: 5/8}]
  - share: 15
    water_system: alder-lake
    cities: [Eatonville]
    services: [{schedule: 3}]
  - share: 3
    water_system: cascade-crest
    cities: [Monroe]
    trades: [Boat Works, Grange Hall, Nursery]
    services:
      - {schedule: 1B, usage: 4200, season: watering, meter_size: 1.5}
      - {schedule: 13, square_feet: 6000}
  - share: 30
    water_system: alder-lake
    cities: [Eatonville]
    services: [{schedule: 1A, usage: 650, season: watering, meter_size: 5/8}]
  - share: 10
    water_system: lowper
    cities: [Sequim]
    services: [{schedule: 1A, usage: 1900, season: watering, meter_size: 1}]
  - share: 20
    water_system: cherry-creek
    cities: [Monroe]
    services: [{schedule: 1B, usage: 800, season: watering, meter_size: 5/8}]
