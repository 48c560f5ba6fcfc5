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
       coalesce(CASE WHEN json_extract(c.environment, '$.cluster') OR c.made_by = 'combine' THEN (
           SELECT group_concat(machine) FROM (
               SELECT DISTINCT m.machine FROM run JOIN measurement m ON m.id = run.measurement_id
               WHERE run.campaign_id = c.id ORDER BY 1)) END,
           c.machine) AS ran_on,
       c.visible_in_time, c.visible_in_instructions, c.made_by, c.notes
FROM campaign c;

CREATE VIEW results AS
SELECT r.campaign_id, i.spec AS instance, i.generator, t.algorithm, t.ordering, t.goal,
       r.repetition, m.status, s.solutions, s.visits, s.checks,
       m.cpu_seconds, m.setup_seconds, m.wall_seconds, m.peak_memory_mb, m.message,
       m.reference_seconds, s.verified, s.solution, s.levels, s.sampled_visits,
       coalesce(s.whole_tree, 0) AS whole_tree,
       m.output, m.plugins, m.machine, m.finished_at, i.content_hash, r.instance_id, r.id AS run_id,
       s.objective, s.optimal, i.sense, t.solver || r.variant AS solver, t.seed, m.solver_build,
       m.method, m.total_seconds, nullif(i.file_hash, '') AS file_hash,
       s.estimated_total_visits, s.estimated_visits_low, s.estimated_visits_high,
       s.estimated_total_seconds, s.estimated_seconds_low, s.estimated_seconds_high,
       s.estimate_is_upper_bound, m.command,
       t.configuration || r.variant AS configuration, t.is_outside, m.counting, s.exact_objective,
       nullif((SELECT min(id) FROM run WHERE measurement_id = m.id), r.id) AS reused_from
FROM run r
JOIN measurement m ON m.id = r.measurement_id
JOIN search s ON s.measurement_id = r.measurement_id
JOIN instance i ON i.id = r.instance_id
JOIN setting t ON t.id = r.setting_id;

CREATE VIEW answers AS
SELECT r.id AS run_id, r.campaign_id, r.instance_id, i.spec AS instance, i.generator, t.goal,
       t.solver || r.variant AS solver, t.ordering, t.seed, r.repetition, g.problem, g.ending,
       g.evidence, g.reason, g.ending IN ('sat', 'unsat', 'ok') AS solved, g.scored_objective
FROM run r
JOIN ruling g ON g.run_id = r.id
JOIN instance i ON i.id = r.instance_id
JOIN setting t ON t.id = r.setting_id;

CREATE VIEW standings AS
SELECT r.campaign_id, g.problem, t.goal, r.instance_id, i.generator, i.sense,
       t.unseeded AS algorithm, t.solver || r.variant AS solver, t.unseeded_ordering AS ordering,
       s.trials, s.run_id, s.ending, s.solved, s.seconds, s.par2, s.objective, s.best_known,
       s.best, s.gap_area, s.borda, t.configuration || r.variant AS configuration
FROM run r
JOIN standing s ON s.run_id = r.id
JOIN ruling g ON g.run_id = r.id
JOIN instance i ON i.id = r.instance_id
JOIN setting t ON t.id = r.setting_id;

CREATE VIEW scores AS
SELECT campaign_id, algorithm, ordering, solved, best, borda, par2, solver, searches, optima,
       gap_area, configuration
FROM score;

CREATE VIEW metrics AS
SELECT r.id AS run_id, r.campaign_id, i.spec AS instance, t.algorithm, t.ordering, m.name, m.value,
       d.unit, coalesce(d.better, CASE WHEN m.gated THEN 'less' END) AS better, d.exact, m.gated,
       r.instance_id, t.solver || r.variant AS solver, t.seed, d.derived,
       t.configuration || r.variant AS configuration
FROM run r
JOIN metric m USING (measurement_id)
JOIN instance i ON i.id = r.instance_id
JOIN setting t ON t.id = r.setting_id
LEFT JOIN declaration d ON d.campaign_id = r.campaign_id AND d.name = m.name
UNION ALL
SELECT run_id, campaign_id, instance, algorithm, ordering, 'visits', visits,
       NULL, 'less', 1, 1, instance_id, solver, seed, 0, configuration
FROM results WHERE visits NOT NULL
UNION ALL
SELECT run_id, campaign_id, instance, algorithm, ordering, 'checks', checks,
       NULL, 'less', 1, 1, instance_id, solver, seed, 0, configuration
FROM results WHERE checks NOT NULL;

CREATE VIEW improvements AS
SELECT r.id AS run_id, r.campaign_id, i.spec AS instance, t.algorithm, m.seconds, m.objective,
       t.ordering, m.place, r.instance_id, t.solver || r.variant AS solver, t.seed,
       t.configuration || r.variant AS configuration
FROM run r
JOIN improvement m USING (measurement_id)
JOIN instance i ON i.id = r.instance_id
JOIN setting t ON t.id = r.setting_id;

CREATE VIEW totals AS
SELECT campaign_id, baseline_id, configuration, metric, ratio, won, lost, instances FROM total;

CREATE VIEW profiles AS
SELECT r.id AS run_id, r.campaign_id, i.spec AS instance,
       t.configuration || r.variant AS configuration, r.repetition,
       m.value AS instructions, p.counted_with, p.note, p.functions
FROM run r
JOIN profile p USING (measurement_id)
JOIN instance i ON i.id = r.instance_id
JOIN setting t ON t.id = r.setting_id
LEFT JOIN metric m ON m.measurement_id = r.measurement_id AND m.name = 'instructions';

CREATE VIEW logs AS
SELECT r.id AS run_id, r.campaign_id, l.gzipped FROM run r JOIN log l USING (measurement_id);
