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
