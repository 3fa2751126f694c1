import { measureImport } from "../import/measure-import.ts";
import { printTable, verdict } from "../measure.ts";

const USERS_A_SECOND = 100;
const MEMORY_GROWTH = 1.25;

export async function importSpeed() {
  const few = await measureImport(2000);
  const many = await measureImport(20_000);
  const row = (name, figure, outcome = "") => [
    name,
    few[figure].toFixed(0),
    many[figure].toFixed(0),
    outcome,
  ];
  const isFlat = many.commandPeakMegabytes <= few.commandPeakMegabytes * MEMORY_GROWTH;
  printTable(
    "`rollcall import` of hashed users into the local stack",
    ["", "2000 users", "20000 users", "Target"],
    [
      row("Seconds", "seconds"),
      row(
        "Users a second",
        "usersPerSecond",
        `${USERS_A_SECOND}: ${verdict(many.usersPerSecond >= USERS_A_SECOND)}`,
      ),
      row("The server's CPU, seconds", "serverCpuSeconds"),
      row("The command's peak memory, MB", "commandPeakMegabytes", `flat: ${verdict(isFlat)}`),
    ],
  );
}
