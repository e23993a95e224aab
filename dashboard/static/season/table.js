// A page that has its table and nothing else.

import { openTable } from "./table_page.js";

openTable();
