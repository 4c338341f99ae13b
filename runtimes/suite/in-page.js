import { runSuite } from "./run.js";

// The page runs the suite itself: code sent in by a debugger is exempt from the content security policy.
const report = document.createElement("pre");
report.textContent = JSON.stringify(await runSuite("refused"));
document.body.append(report);
