// A contact's page: sending a request.

import { call, showOutcome, showRefusal } from "./changes.js";
import { redraw } from "./fresh_parts.js";
import { openBuilder } from "./rule_builder.js";

async function sendRequest(cells) {
  if (!(await call("/requests", cells).catch(showRefusal))) return false;
  showOutcome({ summary: "sent the request to the exams office", warnings: [], effect: [] });
  await redraw("own-requests").catch(showRefusal);
  return true;
}

document.getElementById("add-request")?.addEventListener("click", () => openBuilder("A new request", {}, sendRequest));
