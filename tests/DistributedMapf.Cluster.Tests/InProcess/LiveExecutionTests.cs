using DistributedMapf.Execution;

namespace DistributedMapf.Cluster.Tests;

public sealed class LiveExecutionTests(TwoSilos silos) : IClassFixture<TwoSilos>
{
    /// <summary>Three routes cross at X, which makes three pairs; a fourth robot drives by itself.</summary>
    internal static readonly ExecutionGraph Crossing =
        GraphBuilder.Build(
            Instances.Named("w X e", "n n X s", "a a a X b", "p q r t u v"),
            new() { KeepHarmfulPairs = true }).Graph;

    [Theory]
    [InlineData(GraphKind.Btpg, 1, 1)]
    [InlineData(GraphKind.Btpg, 3, 2)]
    [InlineData(GraphKind.Btpg, 8, 3)]
    [InlineData(GraphKind.Tpg, 3, 4)]
    [InlineData(GraphKind.Adg, 2, 5)]
    public async Task No_two_robots_ever_hold_one_place_and_all_arrive(GraphKind kind, int lookahead, int seed)
    {
        silos.ForgetCalls();
        var options = new GraphOptions
        {
            Kind = kind,
            KeepHarmfulPairs = true,
            FirstPassOnly = true,
            KeepWaits = kind == GraphKind.Adg,
        };
        var graph = GraphBuilder.Build(Instances.Roaming(agents: 30, steps: 40, side: 14, seed), options).Graph;
        var fleet = new ObservedFleet(
            graph, await silos.Client.StartExecutionAsync(graph, new() { Lookahead = lookahead }), seed);

        await fleet.DriveAsync();

        Assert.Equal(kind == GraphKind.Btpg, fleet.Switched > 0);
        Assert.Equal(2, silos.SilosThatServed("agent", nameof(IAgentGrain.Report)));
    }

    [Fact]
    public async Task Of_two_robots_that_race_for_a_pair_one_wins_and_the_other_follows()
    {
        for (var race = 0; race < 20; race++)
        {
            var execution = await silos.Client.StartExecutionAsync(Crossing);

            var clearances = await Task.WhenAll(execution.ReportAsync(0, 0), execution.ReportAsync(1, 0));

            var winner = Array.FindIndex(clearances, clearance => clearance.Cleared == 2);
            Assert.Equal(
                new() { Cleared = 0, Reached = 0, Goal = 2, Hold = Hold.Agent, WaitsFor = winner },
                clearances[1 - winner]);
            await execution.ReportAsync(winner, 1);
            Assert.Equal(0, (await execution.ReportAsync(1 - winner, 0)).Cleared);
            await execution.ReportAsync(winner, 2);
            Assert.Equal(2, (await execution.ReportAsync(1 - winner, 0)).Cleared);
        }
    }

    [Fact]
    public async Task A_robot_that_loses_one_pair_of_a_place_wins_none_of_the_others()
    {
        Assert.Equal(3, Crossing.Pairs.Count);
        var execution = await silos.Client.StartExecutionAsync(Crossing);
        await execution.ReportAsync(0, 0);
        await execution.ReportAsync(1, 0);

        await execution.ReportAsync(0, 2);

        Assert.Equal(2, (await execution.ReportAsync(2, 0)).Cleared);
        Assert.Equal(2, (await execution.ReportAsync(1, 0)).WaitsFor);
    }

    [Fact]
    public async Task A_robot_is_cleared_as_far_ahead_as_it_asks_and_a_late_report_takes_nothing_back()
    {
        var execution = await silos.Client.StartExecutionAsync(Crossing, new() { Lookahead = 2 });

        (int Reached, int? Lookahead)[] reports = [(0, 0), (0, null), (2, 0), (1, null), (0, 1), (2, 3), (2, null)];
        List<(int, int)> answers = [];
        foreach (var (reached, lookahead) in reports)
        {
            var clearance = await execution.ReportAsync(3, reached, lookahead);
            answers.Add((clearance.Reached, clearance.Cleared));
        }

        Assert.Equal([(0, 0), (0, 2), (2, 2), (2, 4), (2, 4), (2, 5), (2, 5)], answers);
        Assert.Equal(Crossing.RouteOf(3), await execution.GetRouteAsync(3));
    }

    [Fact]
    public async Task An_overrun_is_refused_shown_and_stops_those_in_its_way_until_it_is_cleared()
    {
        var execution = await silos.Client.StartExecutionAsync(Crossing);
        await execution.ReportAsync(2, 0, lookahead: 1);

        await Assert.ThrowsAsync<OverrunException>(() => execution.ReportAsync(0, 1));
        await silos.DeactivateAsync(execution);

        var overrunner = (await execution.GetStatusAsync()).Agents[0];
        Assert.Equal((0, 1, Hold.Overrun), (overrunner.Reached, overrunner.Overrun, overrunner.Hold));
        Assert.Equal([1], overrunner.HoldsUp);
        Assert.Equal([2], overrunner.Endangers);
        Assert.Equal(
            (2, 3),
            ((await execution.ReportAsync(2, 1)).Cleared, (await execution.ReportAsync(3, 0)).Cleared));
        await execution.ReportAsync(2, 2);
        Assert.Equal(
            new() { Cleared = 0, Reached = 0, Goal = 2, Hold = Hold.Overrun, WaitsFor = 0 },
            await execution.ReportAsync(1, 0));
        var waiting = execution.WaitForClearanceAsync(1, 0);
        await execution.ClearOverrunAsync(0);
        Assert.Equal(2, (await waiting).Cleared);
    }

    [Fact]
    public async Task The_status_names_the_silent_robot_and_all_that_it_holds_up()
    {
        var queue = GraphBuilder.Build(
            Instances.Named("c d e", "b c d", "a b c", "x y", "z"),
            new() { Kind = GraphKind.Tpg }).Graph;
        var execution = await silos.Client.StartExecutionAsync(queue, new() { Silence = TimeSpan.FromSeconds(1) });
        await execution.ReportAsync(3, (await execution.ReportAsync(3, 0)).Cleared);
        Task[] waiting = [execution.WaitForClearanceAsync(1, 0), execution.WaitForClearanceAsync(2, 0)];
        Assert.DoesNotContain((await execution.GetStatusAsync()).Agents, agent => agent.Silent);

        silos.Clock.Advance(TimeSpan.FromSeconds(1.5));

        var status = await Eventually.ValueAsync(
            () => execution.GetStatusAsync(),
            now => now.Agents.Select(agent => agent.Silent).SequenceEqual([true, false, false, false, false]),
            "only the first is silent");
        Assert.Equal([null, 0, 1, null, null], status.Agents.Select(agent => agent.WaitsFor));
        Assert.Equal([1, 2], status.Agents[0].HoldsUp);
        Assert.Equal((2, 0), (status.Arrived, status.Deadlock.Count));
        await execution.CancelAsync();
        await Task.WhenAll(waiting);
    }

    [Fact]
    public async Task An_agent_grain_answers_a_repeated_report_by_itself_but_not_for_long()
    {
        var execution = await silos.Client.StartExecutionAsync(Crossing, new() { Silence = TimeSpan.FromSeconds(1) });
        var first = await execution.ReportAsync(3, 0);
        silos.ForgetCalls();

        Assert.Equal(first, await execution.ReportAsync(3, 0));
        Assert.Equal(0, silos.SilosThatServed("execution", nameof(IExecutionGrain.Report)));

        silos.Clock.Advance(TimeSpan.FromSeconds(1.5));
        await execution.ReportAsync(3, 0);
        Assert.False((await execution.GetStatusAsync()).Agents[3].Silent);
    }

    [Fact]
    public void The_status_shows_a_deadlock_but_not_robots_that_can_still_drive()
    {
        var headOn = new Interlocking(new ExecutionGraph(
            GraphKind.Tpg,
            ExecutionModel.Strict,
            RouteSet.Of(Instances.Named("t a b", "a b c d", "d c b a")),
            [],
            []));
        var listed = new ExecutionStatus
        {
            Id = "",
            State = ExecutionState.Running,
            Started = default,
            Options = new(),
            AgentCount = 3,
        };

        Assert.Empty(
            Grains.FleetStatus.Of(
                listed, headOn.WithState([0, 0, 1], [0, 1, 1], []), new(3, default, TimeProvider.System)).Deadlock);
        Assert.Equal(
            [1, 2],
            Grains.FleetStatus.Of(
                listed, headOn.WithState([1, 1, 1], [1, 1, 1], []), new(3, default, TimeProvider.System)).Deadlock);
    }

    [Fact]
    public async Task A_pause_holds_until_it_is_resumed_and_a_cancellation_for_good()
    {
        var execution = await silos.Client.StartExecutionAsync(Crossing, new() { Lookahead = 1 });
        await execution.ReportAsync(3, 0);

        await execution.PauseAsync();
        await silos.DeactivateAsync(execution);
        Assert.Equal(
            new() { Cleared = 1, Reached = 1, Goal = 5, Hold = Hold.Paused },
            await execution.ReportAsync(3, 1));
        var waiting = execution.WaitForClearanceAsync(3, 1);
        await execution.ResumeAsync();
        Assert.Equal(2, (await waiting).Cleared);

        await execution.CancelAsync();
        await execution.ResumeAsync();
        Assert.Equal(
            new() { Cleared = 2, Reached = 2, Goal = 5, Hold = Hold.Cancelled },
            await execution.WaitForClearanceAsync(3, 2));
        Assert.Equal(Hold.Cancelled, Assert.Single(await execution.WatchClearancesAsync(0).ToListAsync()).Hold);
        Assert.Equal(
            ExecutionState.Cancelled,
            Assert.Single(await silos.Client.ListExecutionsAsync(), listed => listed.Id == execution.Id).State);
    }

    [Fact]
    public async Task A_lockstep_or_unsafe_graph_is_refused_with_the_reason_and_nothing_is_stored()
    {
        var lockstep = GraphBuilder.Build(Instances.Named("a b", "b c", "c a")).Graph;
        var unordered = new ExecutionGraph(GraphKind.Tpg, ExecutionModel.Strict, Crossing.Routes, [], []);

        var ofLockstep = await Assert.ThrowsAsync<InputException>(() =>
            silos.Client.StartExecutionAsync(lockstep, key: "wrong"));
        var ofUnordered = await Assert.ThrowsAsync<InputException>(() =>
            silos.Client.StartExecutionAsync(unordered, key: "wrong"));

        Assert.Matches("lockstep.*Rules.Rotations = Forbid", ofLockstep.Message);
        Assert.Matches("unsafe.*collide", ofUnordered.Message);

        await Assert.ThrowsAsync<ExecutionNotFoundException>(() =>
            silos.Client.GetExecution(JobId.Of("wrong")).ReportAsync(0, 0));
        Assert.DoesNotContain(await silos.Client.ListExecutionsAsync(), listed => listed.Id == JobId.Of("wrong"));
    }

    [Fact]
    public async Task One_key_gives_one_execution_and_never_starts_it_afresh()
    {
        var started = await Task.WhenAll(
            Enumerable.Range(0, 4).Select(_ => silos.Client.StartExecutionAsync(Crossing, key: "shift")));
        await started[0].ReportAsync(3, 0);

        var again = await silos.Client.StartExecutionAsync(Crossing, key: "shift");

        Assert.Equal(3, (await again.GetStatusAsync()).Agents[3].Cleared);
        await Assert.ThrowsAsync<InputException>(() =>
            silos.Client.StartExecutionAsync(Crossing, new() { Lookahead = 9 }, "shift"));
    }

    [Fact]
    public Task Executions_are_limited_in_number_and_an_idle_one_is_cancelled_and_then_expires() =>
        TwoSilos.WithAsync(new() { Workers = 1, MaxExecutions = 2, RetentionSeconds = 1 }, async own =>
        {
            var kept = await own.Client.StartExecutionAsync(Crossing);
            var other = await own.Client.StartExecutionAsync(Crossing);
            await Assert.ThrowsAsync<QueueFullException>(() => own.Client.StartExecutionAsync(Crossing));
            await other.CancelAsync();
            own.Clock.Advance(TimeSpan.FromSeconds(2));
            await Eventually.TrueAsync(
                async () => (await own.Client.ListExecutionsAsync()).Count == 1,
                () => "the cancelled one has expired");

            var idle = await own.Client.StartExecutionAsync(Crossing, new() { IdleLimit = TimeSpan.FromSeconds(1) });
            own.Clock.Advance(TimeSpan.FromSeconds(2));
            await Eventually.ValueAsync(
                () => idle.GetStatusAsync(), now => now.State == ExecutionState.Cancelled, "it is cancelled");
            own.Clock.Advance(TimeSpan.FromSeconds(2));

            await Eventually.TrueAsync(
                async () => (await own.Client.ListExecutionsAsync()).Count == 1,
                () => "the idle one has expired");
            await Assert.ThrowsAsync<ExecutionNotFoundException>(() => idle.GetStatusAsync());
            Assert.Equal(ExecutionState.Running, (await kept.GetStatusAsync()).State);
            Assert.Null(
                await new Grains.Stored<object>(
                    own.Storage,
                    own.Grains.GetGrain<IExecutionGrain>(idle.Id).GetGrainId(),
                    "request").ReadBytesAsync());
        });
}
