-- Every window here is partitioned by campaign, and nothing is grouped, so that SQLite works out
-- only the campaigns that a query asks for.

-- What each run claims. Costs are objectives where less is better.
CREATE VIEW _claims AS
SELECT *, solver || ' ' || ordering AS claimant,
       objective * CASE sense WHEN 'maximize' THEN -1 ELSE 1 END AS cost,
       coalesce(status = 'sat' OR verified, 0)
           OR (solution NOT NULL OR objective NOT NULL) AND status != 'error' AS has_found,
       status = 'unsat' OR coalesce(optimal, 0) AND objective NOT NULL AS is_proof,
       goal = 'all' AND status = 'sat' AS is_count,
       CASE WHEN goal = 'optimize' AND sense IS NULL THEN max(
           instr(replace(instance, ':', ','), ',length='),
           instr(replace(instance, ':', ','), ',steps='),
           instr(replace(instance, ':', ','), ',colours=')) ELSE 0 END AS grows_at
FROM results;

-- A proof that there is no solution, or no better one, and a run that found one all the same.
CREATE VIEW _disputes AS
SELECT p.campaign_id, p.instance_id, p.run_id AS proof_id, p.status = 'unsat' AS is_unsat,
       p.objective, f.run_id AS finder_id, f.claimant AS finder, f.verified
FROM _claims p CROSS JOIN _claims f USING (campaign_id, instance_id)
WHERE p.is_proof AND f.has_found AND (p.status = 'unsat' OR
    CASE WHEN p.sense NOT NULL THEN p.cost - f.cost WHEN f.optimal THEN abs(p.cost - f.cost) END
    -- Whole numbers must agree exactly.
    > (typeof(p.cost - f.cost) = 'real') * 1e-6 * max(abs(p.cost), 1));

-- A verified solution overturns a proof. So does any other, unless more share the proof.
CREATE VIEW _rulings AS
SELECT *, (SELECT count(verified) > 0 AND max(verified) OR count(DISTINCT finder) >= (
               SELECT count(DISTINCT claimant) FROM _claims c
               WHERE c.campaign_id = d.campaign_id AND c.instance_id = d.instance_id AND c.is_proof
                   AND (c.status = 'unsat') = d.is_unsat AND (d.is_unsat OR abs(c.objective - d.objective)
                       <= (typeof(c.objective - d.objective) = 'real') * 1e-6 * max(abs(d.objective), 1)))
           FROM _disputes alike WHERE alike.proof_id = d.proof_id) AS is_overturned
FROM _disputes d;

CREATE VIEW answers AS
SELECT run_id, campaign_id, instance_id, instance, generator, goal, solver, ordering, seed,
       repetition,
       CASE grows_at WHEN 0 THEN instance ELSE rtrim(substr(instance, 1, grows_at) || substr(
           ltrim(ltrim(substr(instance, grows_at + 1), 'lengthspcour='), '0123456789'), 2), ':,')
           END AS problem,
       CASE WHEN is_proof AND (SELECT is_overturned FROM _rulings WHERE proof_id = r.run_id)
                THEN 'refuted'
            WHEN has_found AND verified IS NOT 1 AND EXISTS (
                SELECT 1 FROM _rulings d
                WHERE d.campaign_id = r.campaign_id AND d.instance_id = r.instance_id
                    AND finder_id = r.run_id AND NOT is_overturned) THEN 'refuted'
            WHEN is_count AND solutions IS NULL THEN 'uncounted'
            -- A count cannot be verified, so it stands only with most configurations behind it.
            WHEN is_count AND (
                SELECT 2 * count(DISTINCT CASE c.solutions WHEN r.solutions THEN c.claimant END)
                    <= count(DISTINCT c.claimant || ' ' || c.solutions)
                FROM _claims c
                WHERE c.campaign_id = r.campaign_id AND c.instance_id = r.instance_id AND c.is_count)
                THEN 'refuted'
            WHEN status = 'sat' AND goal = 'optimize' AND (
                optimal = 0 OR sense NOT NULL AND objective IS NULL) THEN 'unproved'
            ELSE status END AS ending
FROM _claims r;

-- One seed and repetition of a search. The attempts at a growing length are one trial.
CREATE VIEW _trials AS
SELECT campaign_id, problem, goal, solver, ordering, algorithm, run_id, instance_id, generator,
       sense, cpu_limit, ending, seconds, ending IN ('sat', 'unsat', 'ok') AS solved,
       CASE WHEN goal = 'optimize' AND ending NOT IN ('refuted', 'error') THEN objective END
           AS objective
FROM (
    SELECT a.campaign_id, a.problem, a.goal, a.solver, a.ordering, a.run_id, a.instance_id,
           a.generator, r.sense, r.objective, t.unseeded AS algorithm,
           c.cpu_seconds_limit AS cpu_limit, a.problem != a.instance AND c.finished_at IS NULL AS may_go_on,
           CASE WHEN max(CASE WHEN a.problem != a.instance THEN a.ending = 'refuted' END) OVER trial
                THEN 'refuted' ELSE a.ending END AS ending,
           sum(r.total_seconds) OVER trial AS seconds, row_number() OVER trial AS place
    FROM answers a CROSS JOIN results r USING (run_id)
    CROSS JOIN run ON run.id = a.run_id CROSS JOIN setting t ON t.id = run.setting_id
    CROSS JOIN campaign c ON c.id = a.campaign_id
    WINDOW trial AS (
        PARTITION BY a.campaign_id, a.problem, a.goal, a.solver, a.ordering, t.id, a.repetition
        ORDER BY length(a.instance) DESC, a.instance DESC
        ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING))
WHERE place = 1 AND NOT (may_go_on AND ending = 'unsat');

-- A configuration's median trial: of two in the middle, the worse, with their mean time.
CREATE VIEW _medians AS
SELECT * FROM (
    SELECT *, row_number() OVER ranked AS place, count(*) OVER ranked AS trials,
           lag(seconds) OVER ranked AS quicker
    FROM (
        SELECT *, objective * CASE sense WHEN 'maximize' THEN -1 WHEN 'minimize' THEN 1 END AS cost,
               min(objective * CASE sense WHEN 'maximize' THEN -1 WHEN 'minimize' THEN 1 END)
                   OVER (PARTITION BY campaign_id, problem, goal) AS least_cost
        FROM _trials)
    WINDOW ranked AS (
        PARTITION BY campaign_id, problem, goal, solver, ordering
        ORDER BY NOT solved, CASE WHEN NOT solved THEN coalesce(cost, 9e999) END, seconds, run_id
        ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING))
WHERE place = trials / 2 + 1;

CREATE VIEW standings AS
SELECT campaign_id, problem, goal, instance_id, generator, sense, algorithm, solver, ordering,
       trials, run_id, ending, solved, seconds,
       min(CASE WHEN solved THEN seconds ELSE 9e999 END, coalesce(2 * cpu_limit, 9e999)) AS par2,
       objective, best_known,
       CASE WHEN least_cost NOT NULL THEN coalesce(cost - least_cost
           <= (typeof(cost - least_cost) = 'real') * 1e-6 * max(abs(least_cost), 1), 0) END AS best,
       -- The gap is 1 until there is a solution, and each one then holds until the next.
       CASE WHEN least_cost IS NULL THEN NULL WHEN cost IS NULL THEN 1.0 ELSE 1 - coalesce((
           SELECT sum((min(coalesce(later.seconds, cpu_limit), cpu_limit) - min(s.seconds, cpu_limit))
               * CASE s.objective WHEN best_known THEN 1.0 ELSE max(0, 1 - 1.0
                   * abs(s.objective - best_known) / max(abs(s.objective), abs(best_known))) END)
           FROM improvement s
           LEFT JOIN improvement later ON later.run_id = s.run_id AND later.place = s.place + 1
           -- One that is better than the run's last was never a solution.
           WHERE s.run_id = m.run_id AND s.objective * CASE sense WHEN 'maximize' THEN -1 ELSE 1 END
               >= cost - (typeof(cost) = 'real') * 1e-6 * max(abs(cost), 1)),
           max(cpu_limit - seconds, 0) * CASE objective WHEN best_known THEN 1.0 ELSE max(0, 1 - 1.0
               * abs(objective - best_known) / max(abs(objective), abs(best_known))) END
           ) / cpu_limit END AS gap_area,
       -- The MiniZinc Challenge's complete scoring. The equals' times come as one text, since SQLite
       -- would join this view with itself row by row. Its own is among them, and gives the 0.5.
       CASE WHEN NOT solved AND cost IS NULL THEN 0.0 ELSE beaten - 0.5 + (
           WITH RECURSIVE rivals(start) AS (
               SELECT 1 UNION ALL SELECT start + 24 FROM rivals WHERE start + 24 < 24 * equals)
           SELECT sum(coalesce(1 - seconds / (seconds + substr(times, start, 24)), 0.5)) FROM rivals
           ) END AS borda
FROM (
    SELECT *, rank() OVER peers - 1 AS beaten, count(*) OVER peers AS equals,
           group_concat(printf('%24.15e', seconds), '') OVER peers AS times
    FROM (
        SELECT campaign_id, problem, goal, instance_id, generator, sense, algorithm, solver,
               ordering, trials, run_id, ending, solved, objective, cost, least_cost, cpu_limit,
               least_cost * CASE sense WHEN 'maximize' THEN -1 ELSE 1 END AS best_known,
               CASE WHEN solved AND trials % 2 = 0 THEN (quicker + seconds) / 2
                    WHEN ending IN ('timeout', 'memout') THEN coalesce(cpu_limit, seconds)
                    ELSE seconds END AS seconds
        FROM _medians)
    WINDOW peers AS (
        PARTITION BY campaign_id, problem, goal
        ORDER BY solved, CASE WHEN solved THEN NULL WHEN cost IS NULL THEN -9e999
                              WHEN typeof(cost) = 'real' THEN -printf('%.6e', cost) ELSE -cost END
        RANGE BETWEEN CURRENT ROW AND CURRENT ROW)) m;

CREATE VIEW scores AS
SELECT campaign_id, algorithm, ordering, solved, best, borda, par2, solver, searches, optima, gap_area
FROM (
    SELECT campaign_id, algorithm, ordering, solver, row_number() OVER own AS place,
           sum(solved) OVER own AS solved, coalesce(sum(best) OVER own, 0) AS best,
           sum(borda) OVER own AS borda, avg(par2) OVER own AS par2, count(*) OVER own AS searches,
           sum(goal = 'optimize' AND ending = 'sat') OVER own AS optima,
           avg(gap_area) OVER own AS gap_area
    FROM standings
    WINDOW own AS (PARTITION BY campaign_id, solver, ordering))
WHERE place = 1;
