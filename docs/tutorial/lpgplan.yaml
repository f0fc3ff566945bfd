cylinders:
  - {kg: 50, gross_kg: 88, size: large}
  - {kg: 20, gross_kg: 40, size: small}
depots:
  - {id: main, lat: 35.610, lon: 140.160}
trucks:
  - {id: t1, start: "08:00", end: "17:00", payload_kg: 1000, deck: [16, 15, 13, 12, 10, 9, 7, 6, 4]}
