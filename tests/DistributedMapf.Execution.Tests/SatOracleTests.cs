namespace DistributedMapf.Execution.Tests;

/// <summary>The oracle that judges the larger graphs is itself judged here.</summary>
public class SatOracleTests
{
    [Fact]
    public void The_solver_agrees_with_a_truth_table_as_clauses_are_added()
    {
        const int Variables = 10;
        for (var seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            var solver = new SatSolver();
            var literals = Enumerable.Range(0, Variables).Select(_ => solver.NewVariable()).ToList();
            literals = [.. literals, .. literals.Select(literal => -literal)];

            // Each assignment is a number, with a bit for each variable.
            var solutions = Enumerable.Range(0, 1 << Variables).ToList();
            List<int[]> clauses = [];
            while (solutions.Count > 0)
            {
                var clause = random.GetItems(literals.ToArray(), random.Next(3, 5));
                clauses.Add(clause);
                solver.AddClause(clause);
                solutions.RemoveAll(bits => !clause.Any(literal => IsTrueIn(bits, literal)));

                Assert.Equal(solutions.Count > 0, solver.Solve());
                Assert.True(solutions.Count == 0 || clauses.TrueForAll(added => added.Any(solver.IsTrue)));
            }
        }

        static bool IsTrueIn(int bits, int literal) =>
            int.IsOddInteger(bits >> (Math.Abs(literal) - 1)) == (literal > 0);
    }

    [Theory]
    [InlineData(ExecutionModel.Strict)]
    [InlineData(ExecutionModel.Lockstep)]
    public void It_agrees_with_the_brute_force_on_small_graphs_both_safe_and_unsafe(ExecutionModel model)
    {
        Dictionary<string, int> verdicts = [];
        for (var seed = 0; seed < 200; seed++)
        {
            // A plan with a rotation is judged in the strict model too, where it deadlocks.
            var plan = SmallPlans.Tiny(seed, rotations: model == ExecutionModel.Lockstep || seed % 10 == 0);
            var built = Carrier.Build(plan, new() { Model = ExecutionModel.Lockstep, KeepHarmfulPairs = true }).Graph;
            var graph = InModel(built, model);
            foreach (var variant in Variants(graph, new(seed)))
            {
                var fault = BruteForce.FindFault(variant);
                Assert.Equal((seed, fault is null), (seed, SatOracle.FindFault(variant) is null));
                var verdict = fault?.Split(' ')[0] ?? "safe";
                verdicts[verdict] = verdicts.GetValueOrDefault(verdict) + 1;
            }
        }

        Assert.All(["safe", "deadlock", "collision"], verdict => Assert.InRange(verdicts[verdict], 100, int.MaxValue));
    }

    [Fact]
    public void Three_agents_that_want_each_others_places_deadlock_unless_they_can_rotate()
    {
        var plan = SmallPlans.Of("s0 A B g0", "s1 s1 s1 s1 B C g1", "s2 s2 s2 s2 s2 s2 s2 C A g2");
        var lockstep = Carrier.Build(plan, new() { Model = ExecutionModel.Lockstep, KeepHarmfulPairs = true }).Graph;

        Assert.Null(SatOracle.FindFault(lockstep));
        Assert.Equal("deadlock at 1 1 1", SatOracle.FindFault(InModel(lockstep, ExecutionModel.Strict)));
    }

    /// <summary>In these plans the product leaves a group fixed for a deadlock that can never come about.</summary>
    [Theory]
    [InlineData(1187, ExecutionModel.Strict)]
    [InlineData(1768, ExecutionModel.Lockstep)]
    public void A_stuck_state_that_no_order_of_moves_reaches_is_no_fault(int seed, ExecutionModel model)
    {
        var plan = SmallPlans.Tiny(seed, rotations: model == ExecutionModel.Lockstep);
        var graph = Carrier.Build(plan, new() { Model = model, KeepHarmfulPairs = true }).Graph;
        var withOneMore = Explanations.DeadlockingGroups(graph)
            .Select(group => Orders.WithPairs(graph, [.. graph.Pairs, group]));

        var safe = withOneMore.Where(variant => BruteForce.FindFault(variant) is null).ToList();

        Assert.NotEmpty(safe);
        Assert.All(safe, variant => Assert.Null(SatOracle.FindFault(variant)));
    }

    [Theory]
    [InlineData(ExecutionModel.Strict)]
    [InlineData(ExecutionModel.Lockstep)]
    public void It_rejects_larger_graphs_that_have_one_pair_too_many(ExecutionModel model)
    {
        var rotations = model == ExecutionModel.Lockstep;
        var tried = 0;
        var rejected = 0;
        for (var seed = 0; seed < 10; seed++)
        {
            var plan = SmallPlans.Walk(new(seed), 7, 7, 10 + (2 * seed), 20, rotations);
            var graph = Carrier.Build(plan, new() { Model = model, KeepHarmfulPairs = true }).Graph;
            Assert.Equal((seed, null), (seed, SatOracle.FindFault(graph)));

            foreach (var group in SomeDeadlockingGroups(graph, new(seed)).Take(5))
            {
                var wrong = Orders.WithPairs(graph, [.. graph.Pairs, group]);
                var fault = SatOracle.FindFault(wrong);
                tried++;
                if (fault is null)
                {
                    Assert.Equal((seed, null), (seed, BruteForce.FindFaultAtRandom(wrong, 10)));
                    continue;
                }

                Assert.StartsWith("deadlock", fault, StringComparison.Ordinal);
                rejected++;
            }
        }

        // The positions of the product's witness agree with each other, but now and then no order of moves reaches
        // them.
        Assert.True(tried >= 40 && rejected >= 0.8 * tried, $"{rejected} of {tried} graphs were rejected");
    }

    /// <summary>Groups that the product says must stay fixed, one for each two agents that it is asked about.</summary>
    private static IEnumerable<SharedRun> SomeDeadlockingGroups(ExecutionGraph graph, Random random)
    {
        var explainer = new GraphExplainer(graph);
        var agents = Enumerable.Range(0, graph.Names.Count);
        var twos = agents.SelectMany(agent => Enumerable.Range(0, agent).Select(other => (agent, other))).ToArray();
        random.Shuffle(twos);
        foreach (var (agent, other) in twos)
        {
            var found = explainer.Explain(agent, other).FirstOrDefault(group => group.Reason == FixedReason.Deadlock);
            if (found is not null)
                yield return found.Group;
        }
    }

    /// <summary>
    /// The graph, and others that may be unsafe: with more pairs, with a run split up, and with an edge less.
    /// </summary>
    private static IEnumerable<ExecutionGraph> Variants(ExecutionGraph graph, Random random)
    {
        yield return graph;

        var others = Explanations.DeadlockingGroups(InModel(graph, ExecutionModel.Lockstep));
        foreach (var other in others)
            yield return Orders.WithPairs(graph, [.. graph.Pairs, other]);

        SharedRun[] all = [.. graph.Pairs, .. others];
        yield return Orders.WithPairs(graph, [.. all.Where(_ => random.Next(3) > 0)]);
        yield return Orders.WithPairs(graph, [.. all.SelectMany(SplitIntoPlaces).Where(_ => random.Next(3) > 0)]);

        var dropped = random.Next(graph.Edges.Count);
        var fewerEdges = graph.Edges.Where((_, edge) => edge != dropped);
        yield return new(graph.Kind, graph.Model, graph.Routes, [.. fewerEdges], graph.PairArray);
    }

    private static ExecutionGraph InModel(ExecutionGraph graph, ExecutionModel model) =>
        new(graph.Kind, model, graph.Routes, graph.EdgeArray, graph.PairArray);

    private static IEnumerable<SharedRun> SplitIntoPlaces(SharedRun run) =>
        Orders.Steps(run).Select(step => new SharedRun(run.First, step.First, run.Second, step.Second, 1, false));
}
