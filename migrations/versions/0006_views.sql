DROP VIEW IF EXISTS campaigns;
CREATE VIEW campaigns AS
SELECT c.id AS campaign_id, c.suite, c.label, c.started_at, c.finished_at,
       c.git_commit, c.git_dirty, c.machine, c.planned_runs,
       c.judgement, (SELECT id FROM campaign WHERE uuid = c.baseline_uuid) AS baseline_id,
       c.accepted_at, c.accepted_note,
       (SELECT count(*) FROM run WHERE run.campaign_id = c.id) AS recorded_runs,
       c.cpu_seconds_limit AS cpu_limit_seconds,
       c.wall_seconds_limit AS wall_limit_seconds,
       c.memory_mb_limit AS memory_limit_mb,
       c.environment, nullif(c.git_branch, '') AS git_branch, c.side,
       coalesce(CASE WHEN json_extract(c.environment, '$.cluster') THEN (
           SELECT group_concat(machine) FROM (
               SELECT DISTINCT machine FROM run WHERE run.campaign_id = c.id ORDER BY 1)) END,
           c.machine) AS ran_on
FROM campaign c;

DROP VIEW IF EXISTS change_points;
CREATE VIEW change_points AS
SELECT p.campaign_id, p.previous_id, c.suite, c.ran_on AS machine, p.metric, p.algorithm, p.ordering,
       p.ratio, b.git_commit AS from_commit, c.git_commit AS to_commit,
       (SELECT solver FROM setting WHERE unseeded = p.algorithm) AS solver
FROM change_point p
JOIN campaigns c USING (campaign_id)
JOIN campaign b ON b.id = p.previous_id;

DROP VIEW IF EXISTS answers;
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
            -- A count cannot be verified, so it stands only with more configurations for it than against.
            WHEN is_count AND (
                SELECT count(DISTINCT CASE WHEN c.solutions = r.solutions THEN c.claimant END)
                    <= count(DISTINCT CASE WHEN c.solutions != r.solutions THEN c.claimant END)
                FROM _claims c
                WHERE c.campaign_id = r.campaign_id AND c.instance_id = r.instance_id AND c.is_count)
                THEN 'refuted'
            WHEN status = 'sat' AND goal = 'optimize' AND (
                optimal = 0 OR sense NOT NULL AND objective IS NULL) THEN 'unproved'
            ELSE status END AS ending
FROM _claims r;

-- A configuration's median trial: of two in the middle, the worse, with their mean time.
-- Wrong answers come last, and if there is one, the last trial stands for them all.
DROP VIEW IF EXISTS _medians;
CREATE VIEW _medians AS
SELECT * FROM (
    SELECT *, row_number() OVER ranked AS place, count(*) OVER ranked AS trials,
           lag(seconds) OVER ranked AS quicker, max(is_wrong) OVER ranked AS has_wrong
    FROM (
        SELECT *, objective * CASE sense WHEN 'maximize' THEN -1 WHEN 'minimize' THEN 1 END AS cost,
               min(objective * CASE sense WHEN 'maximize' THEN -1 WHEN 'minimize' THEN 1 END)
                   OVER (PARTITION BY campaign_id, problem, goal) AS least_cost,
               CASE ending WHEN 'error' THEN (SELECT verified FROM search WHERE run_id = t.run_id) IS 0
                           ELSE ending = 'refuted' END AS is_wrong
        FROM _trials t)
    WINDOW ranked AS (
        PARTITION BY campaign_id, problem, goal, solver, ordering
        ORDER BY is_wrong, NOT solved, CASE WHEN NOT solved THEN coalesce(cost, 9e999) END, seconds,
            run_id
        ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING))
WHERE place = CASE WHEN has_wrong THEN trials ELSE trials / 2 + 1 END;
