// Files of other products that have a descriptor's usual name, so that a user who names one is told what it is.
const LOOK_ALIKES: [string, RegExp][] = [
  ['a HipChat descriptor', /"capabilities"\s*:/],
  ['a Stride descriptor', /"chat:\w+/],
  ['a Slack manifest', /^\W{0,8}(display_information|oauth_config)"?:/m],
  ['a Cloud Foundry manifest', /^applications:/m],
  ['a Kafka Connect configuration', /connector\.class/],
  ['a Spring configuration', /^(spring|server)[:.]/m],
];

export function lookAlike(source: string): string | undefined {
  return LOOK_ALIKES.find(([, sign]) => sign.test(source))?.[0];
}
