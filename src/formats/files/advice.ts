// Help for the commonest slips. It is added when files are loaded, so that an app which calls `compile` need not carry it.
import type { LocatedDiagnostic } from "./source.js";

const VERSION = String.raw`"v?\d+\.\d+\.\d+[^"]*"`;

/** Each is for a message, and where that does not tell enough, for the line that it is about. */
const ADVICE: { message: RegExp; line?: RegExp; help: string }[] = [
  { message: /^"age" takes/, help: "For the age on a date, write years(born, date)." },
  {
    message: new RegExp(`needs a number( or time)?, not ${VERSION}`),
    help: "To compare versions, write semver(app.version, '>=2.4.0').",
  },
  { message: /^"semver" needs .* not "[~^]/, help: 'Write both ends: ">=2.4.0 <3" for "^2.4.0".' },
  { message: /^Formulas have no "\$"/, line: /\$\./, help: 'A path starts with its first key: leave out "$.".' },
  {
    message: /^Expected a value, but found "\*"/,
    line: /\[\*\]/,
    help: "To go through a list, write any(item.kg > 20 for item in order.items).",
  },
  {
    message: /may be a key or a subtraction/,
    line: /\$(decision|const|condition)\.\w+-/,
    help: 'Put a name that has a dash in brackets, as in $decision["new-checkout"].',
  },
  {
    message: /^A decision needs one of these keys/,
    help: 'A "split" or a "value" goes in a rule: "rules": [{ "split": … }].',
  },
  {
    message: /^There is no (JsonLogic operation|operator|function) /,
    help: "If it is your own, give it in the options of compile, or to a command with --options MODULE.",
  },
];

export function advised(fault: LocatedDiagnostic): LocatedDiagnostic {
  const fits = ({ message, line }: (typeof ADVICE)[number]): boolean =>
    message.test(fault.message) && (!line || line.test(fault.excerpt?.text ?? ""));
  const help = fault.help?.startsWith("Did you mean") ? undefined : ADVICE.find(fits)?.help;
  return help ? { ...fault, help } : fault;
}
