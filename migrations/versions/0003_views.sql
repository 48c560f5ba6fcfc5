CREATE VIEW instances AS
SELECT i.spec AS instance, i.generator, i.parameters, i.content_hash,
       p.variables, p.max_domain, p.max_arity, p.constraints, coalesce(p.layout, '{}') AS layout,
       i.id AS instance_id, nullif(i.file_hash, '') AS file_hash, i.sense, i.unsupported
FROM instance i LEFT JOIN problem p USING (content_hash);

CREATE VIEW results AS
SELECT r.campaign_id, i.spec AS instance, i.generator, t.algorithm, t.ordering, t.goal,
       r.repetition, r.status, s.solutions, s.visits, s.checks,
       r.cpu_seconds, r.setup_seconds, r.wall_seconds, r.peak_memory_mb, r.message,
       r.reference_seconds, s.verified, s.solution, s.levels, s.sampled_visits,
       coalesce(s.whole_tree, 0) AS whole_tree,
       r.output, r.plugins, r.machine, r.finished_at, i.content_hash, r.instance_id, r.id AS run_id,
       s.objective, s.optimal, i.sense, t.solver, t.seed, r.solver_build, r.method,
       -- With no method, an outside solver's set-up was the harness's own work.
       r.cpu_seconds + CASE WHEN t.ordering = 'own' AND r.method IS NULL THEN 0
                            ELSE r.setup_seconds END AS total_seconds,
       nullif(i.file_hash, '') AS file_hash
FROM run r
JOIN search s ON s.run_id = r.id
JOIN instance i ON i.id = r.instance_id
JOIN setting t ON t.id = r.setting_id;

CREATE VIEW metrics AS
SELECT r.run_id, r.campaign_id, r.instance, r.algorithm, r.ordering, m.name, m.value,
       d.unit, coalesce(d.better, CASE WHEN m.gated THEN 'less' END) AS better, d.exact, m.gated,
       r.instance_id, r.solver, r.seed
FROM results r JOIN metric m USING (run_id)
LEFT JOIN declaration d ON d.campaign_id = r.campaign_id AND d.name = m.name
UNION ALL
SELECT run_id, campaign_id, instance, algorithm, ordering, 'visits', visits,
       NULL, 'less', 1, 1, instance_id, solver, seed
FROM results WHERE visits NOT NULL
UNION ALL
SELECT run_id, campaign_id, instance, algorithm, ordering, 'checks', checks,
       NULL, 'less', 1, 1, instance_id, solver, seed
FROM results WHERE checks NOT NULL;

CREATE VIEW improvements AS
SELECT r.run_id, r.campaign_id, r.instance, r.algorithm, m.seconds, m.objective,
       r.ordering, m.place, r.instance_id, r.solver, r.seed
FROM results r JOIN improvement m USING (run_id);

CREATE VIEW disagreements AS
SELECT campaign_id, instance_id, instance,
       trim(group_concat(DISTINCT ' ' ||
           CASE WHEN method IS NULL THEN algorithm ELSE solver END || ' ' || ordering || ' finds ' ||
           CASE WHEN status = 'unsat' THEN 'no solution'
                WHEN optimal AND objective NOT NULL THEN 'the optimum ' || objective
                WHEN objective NOT NULL THEN 'a solution of ' || objective
                WHEN goal = 'all' AND status = 'sat' AND solutions NOT NULL
                    THEN solutions || ' in all'
                ELSE 'a solution' END)) AS answers
FROM (
    SELECT *, objective * CASE sense WHEN 'maximize' THEN -1 ELSE 1 END AS cost,
           -- Whole numbers must agree exactly.
           (typeof(objective) = 'real') * 1e-6 * max(abs(objective), 1) AS slack
    FROM results
    WHERE status IN ('sat', 'unsat') OR verified
        OR (status IN ('timeout', 'memout') AND (solution NOT NULL OR objective NOT NULL)))
GROUP BY campaign_id, instance_id
HAVING count(DISTINCT status = 'unsat') > 1
    OR count(DISTINCT CASE WHEN goal = 'all' AND status = 'sat' THEN solutions END) > 1
    OR max(CASE WHEN optimal THEN cost END)
        - min(CASE WHEN optimal OR sense NOT NULL THEN cost END) > max(slack);

CREATE VIEW change_points AS
SELECT p.campaign_id, p.previous_id, c.suite, c.machine, p.metric, p.algorithm, p.ordering, p.ratio,
       b.git_commit AS from_commit, c.git_commit AS to_commit,
       (SELECT solver FROM setting WHERE unseeded = p.algorithm) AS solver
FROM change_point p
JOIN campaign c ON c.id = p.campaign_id
JOIN campaign b ON b.id = p.previous_id;
