site: { id: test, name: Test office, timezone: Asia/Tokyo }
mqtt:
  topics: ["zigbee2mqtt/#"]
recipients:
  staff: ["+15555550101"]
devices:
  markup: { name: "<img src=x onerror=alert(1)>", topic: zigbee2mqtt/markup }
  fridge: { name: Fridge, topic: zigbee2mqtt/fridge }
  lamp: { name: Lamp, topic: zigbee2mqtt/lamp, controllable: true }
rules:
  left-open:
    when: { device: markup, is: open }
    notify: staff
    message: "{{deviceName}} is open."
  gas:
    each: { has: gas }
    when: { device: each, field: gas, is: true }
    notify: staff
    message: "Gas at {{deviceName}}."
