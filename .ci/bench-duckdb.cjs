// Sets `alicost report bill` against DuckDB's sum by product, on a month of hourly lines. .ci/bench runs it.
// Usage: node bench-duckdb.cjs PROGRAM FOLDER, with @duckdb/node-api on NODE_PATH.
const { execFileSync } = require("node:child_process");
const { readFileSync, statSync } = require("node:fs");
const { join } = require("node:path");
const { DuckDBInstance } = require("@duckdb/node-api");

const [program, folder] = process.argv.slice(2);
const bill = join(folder, "hourly.csv");
const instances = 14_000;
const hours = 30 * 24;
const runs = 3;

// Each hour has a line for every instance, so that neighbouring lines share neither instance nor amount.
const write = `COPY (
  SELECT '2026-04' AS "账期", 'p' || i % 40 AS "产品Code", printf('i-bp1%07d', i) AS "实例ID", 'cn-r' || i % 12 AS "地域",
    start AS "账单开始时间", start + INTERVAL 1 HOUR AS "账单结束时间", 'CNY' AS "币种",
    units * 0.000125 AS "官网价", units * 0.0001 AS "应付金额"
  FROM (
    SELECT range % ${instances} AS i, TIMESTAMP '2026-04-01' + to_hours(range // ${instances}) AS start,
      range * 7919 % 99991 AS units
    FROM range(${instances * hours})
  )
) TO '${bill}'`;

const sum = `SELECT "产品Code", sum("应付金额")::VARCHAR
  FROM read_csv('${bill}', types = {'应付金额': 'DECIMAL(18,6)'}) GROUP BY ALL`;

// spelled lists products and their sums in one way, without trailing zeros.
function spelled(rows) {
  const trimmed = (amount) => amount.replace(/\.0*$|(\.\d*[1-9])0+$/, "$1");
  return rows.map(([product, amount]) => `${product} ${trimmed(amount)}`).sort().join(", ");
}

// Each query has a database of its own, so that none finds the file in a cache. Only the query is timed.
async function runDuckDB(query) {
  const database = await DuckDBInstance.create();
  const connection = await database.connect();
  const began = performance.now();
  const rows = (await connection.runAndReadAll(query)).getRows();
  const seconds = (performance.now() - began) / 1000;
  connection.closeSync();
  database.closeSync();
  return { seconds, rows };
}

function runProgram() {
  const usage = join(folder, "usage");
  const command = ["-f", "%e %M", "-o", usage, program, "--file", bill, "report", "bill", "--format", "json"];
  const report = JSON.parse(execFileSync("time", command, { env: { PATH: process.env.PATH, HOME: folder } }));
  const [seconds, kibibytes] = readFileSync(usage, "utf8").split(" ").map(Number);
  return { seconds, megabytes: (kibibytes * 1024) / 1e6, rows: report.rows.map((row) => [row.product, row.amount]) };
}

const median = (results) => results.map((result) => result.seconds).sort((a, b) => a - b)[runs >> 1];

async function main() {
  await runDuckDB(write);
  const theirs = [];
  const ours = [];
  for (let run = 0; run < runs; run++) {
    theirs.push(await runDuckDB(sum));
    ours.push(runProgram());
    const [got, want] = [spelled(ours[run].rows), spelled(theirs[run].rows)];
    if (got === "" || got !== want) {
      throw new Error(`The sums differ.\nalicost: ${got}\nDuckDB:  ${want}`);
    }
  }
  const peak = Math.max(...ours.map((result) => result.megabytes));
  console.log(`${instances * hours} hourly lines, ${(statSync(bill).size / 1e6).toFixed(0)} MB; the sums agree`);
  console.log(`DuckDB   ${median(theirs).toFixed(2)} s`);
  console.log(`alicost  ${median(ours).toFixed(2)} s, ${(median(ours) / median(theirs)).toFixed(2)} x, ${peak.toFixed(0)} peak-MB`);
}

main();
