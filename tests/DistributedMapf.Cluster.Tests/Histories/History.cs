using DistributedMapf.Grains;
using Microsoft.Extensions.Time.Testing;

namespace DistributedMapf.Cluster.Tests;

/// <summary>
/// One seeded run on one thread: robots and an operator who follow the manual, a network that loses, delays and repeats
/// their messages, and a store and silos that fail. The faults then stop, and the robots must arrive.
/// </summary>
internal sealed class History
{
    public const string Id = "history";

    private const int FaultySteps = 400;
    private const int MostCalmRounds = 300;

    private readonly ExecutionGraph graph;
    private readonly Faults faults;
    private readonly Random random;
    private readonly List<string> events = [];
    private readonly FakeTimeProvider time = new();
    private readonly WitnessMemory survivor = new();
    private readonly List<SimulatedSilo> silos = [];
    private readonly List<Action> inTransit = [];
    private readonly Observer observer;
    private readonly SimulatedStore store;
    private readonly Robot[] robots;
    private ExecutionStatus? lastStatus;
    private bool wasRolledBack;
    private bool hasHadTwoLeaders;
    private int silosStarted;

    public History(ExecutionGraph graph, Faults faults, int seed)
    {
        this.graph = graph;
        this.faults = faults;
        random = new(seed);
        observer = new(graph);
        robots = [.. graph.Names.Select((_, agent) => new Robot(agent, echoesEpoch: random.Next(2) == 0))];
        var options = new ExecutionOptions { Lookahead = random.Next(1, 4) };
        var status = new ExecutionStatus
        {
            Id = Id,
            State = ExecutionState.Running,
            Started = time.GetUtcNow(),
            Options = options,
            AgentCount = robots.Length,
        };
        store = new(new(status, "", status.Started, new int[robots.Length], new int[robots.Length]), random, Count);
        StartSilo();
    }

    /// <summary>How often each hazard has occurred.</summary>
    public Dictionary<string, int> Counts { get; } = [];

    public string Events => string.Join('\n', events);

    private Robot AnyRobot => robots[random.Next(robots.Length)];

    public void Run()
    {
        // Each history has its own mix, so that some are mostly of one fault.
        (int Weight, Action Act)[] steps =
        [
            (20, () => Report(AnyRobot)),
            (12, () => Drive(AnyRobot)),
            (50, Deliver),
            (30, store.Succeed),
            (4, () => time.Advance(TimeSpan.FromMilliseconds(random.Next(400)))),
            (4, AskForStatus),
            (2, () => AnySilo().Call(leader => leader.StoreAsync())),
            (random.Next(4), () => Overrun(AnyRobot)),
            (random.Next(6), LoseOrRepeat),
            (random.Next(10), store.Fail),
            (random.Next(8), store.LandLateWrite),
            (random.Next(2), () => store.IsAway = true),
            (3, () => store.IsAway = false),
            (random.Next(2), () => Order(random.Next(3) == 0 ? ExecutionState.Paused : ExecutionState.Running)),
            (faults.HasFlag(Faults.Takeovers) ? random.Next(4) : 0, TakeOver),
            (faults.HasFlag(Faults.Rollbacks) ? random.Next(2) : 0, RollBack),
        ];
        var weighted = steps.SelectMany(step => Enumerable.Repeat(step.Act, step.Weight)).ToArray();
        for (var step = 0; step < FaultySteps; step++)
            Do(weighted[random.Next(weighted.Length)]);
        Finish();
    }

    private void Finish()
    {
        store.IsAway = false;
        silos.RemoveRange(0, silos.Count - 1);
        for (var round = 0; lastStatus?.Finished is null || round == 0; round++)
        {
            Assert.True(round < MostCalmRounds, "the robots do not arrive");
            Order(ExecutionState.Running);
            Array.ForEach(robots, Drive);
            Array.ForEach(robots, Report);
            Settle();
            AskForStatus();
            Settle();
        }

        var isHalted = lastStatus.HaltReason is not null;
        Assert.True(
            isHalted ? wasRolledBack : lastStatus.State == ExecutionState.Completed,
            $"it ends as {lastStatus}");
        Count(isHalted ? "halted" : "completed");
    }

    private void Settle()
    {
        do
        {
            Do(Deliver);
            Do(store.Succeed);
        }
        while (inTransit.Count > 0 || store.IsBusy);
        Do(() => time.Advance(RobotReport.LongestWait));
    }

    private void Do(Action step)
    {
        step();
        silos.ForEach(silo => silo.RunUntilIdle());
    }

    private void Count(string what)
    {
        Counts[what] = Counts.GetValueOrDefault(what) + 1;
        events.Add(what);
    }

    private SimulatedSilo AnySilo() => silos[random.Next(silos.Count)];

    private void StartSilo()
    {
        silos.Add(new(silosStarted, graph, store.ConnectionOf(silosStarted), survivor, time, Count));
        silosStarted++;
    }

    private void TakeOver()
    {
        Count("takeover");
        var oldOneLives = faults.HasFlag(Faults.TwoLeaders) && random.Next(2) == 0;
        silos.RemoveRange(0, silos.Count - (oldOneLives ? 1 : 0));
        StartSilo();

        // Of two leaders, one may still be sending a clearance when the other refuses an overrun.
        hasHadTwoLeaders |= oldOneLives;
        if (hasHadTwoLeaders)
            observer.ReopenAll();
    }

    private void RollBack()
    {
        Count("rollback");
        wasRolledBack = true;
        store.RollBack();
    }

    /// <summary>Usually the latest message arrives first, so one that is passed over arrives very late.</summary>
    private void Deliver()
    {
        if (inTransit.Count == 0)
            return;
        var index = random.Next(8) == 0 ? random.Next(inTransit.Count) : inTransit.Count - 1;
        var message = inTransit[index];
        inTransit.RemoveAt(index);
        message();
    }

    private void LoseOrRepeat()
    {
        if (inTransit.Count == 0)
            return;
        var message = random.TakeFrom(inTransit);
        var isLost = random.Next(3) == 0;
        if (!isLost)
            inTransit.InsertRange(0, [message, message]);
    }

    private void Drive(Robot robot)
    {
        if (observer.At[robot.Agent] < robot.Cleared && !robot.IsBeingCleared)
            observer.At[robot.Agent]++;
    }

    private void Overrun(Robot robot)
    {
        var at = observer.At[robot.Agent];
        var canOverrun = at >= robot.Cleared && at != observer.GoalOf(robot.Agent);
        if (!canOverrun || robot.IsBeingCleared)
            return;
        observer.At[robot.Agent] = at + 1;
        events.Add($"agent {robot.Agent} overruns to {at + 1}");
        Report(robot);
    }

    private void Report(Robot robot)
    {
        var wait = random.Next(5) == 0 ? TimeSpan.FromSeconds(1) : TimeSpan.Zero;
        var report = new RobotReport(
            observer.At[robot.Agent], Wait: wait, Epoch: robot.EchoesEpoch ? robot.Epoch : null);
        Send(robot, report);

        // A copy that the network holds back is what makes an overrun's report dangerous.
        if (report.Reached > robot.Cleared)
            inTransit.Insert(0, inTransit[^1]);
    }

    private void Send(Robot robot, RobotReport report) => inTransit.Add(() =>
    {
        var silo = AnySilo();
        events.Add($"silo {silo.Number} gets {report.Reached} in epoch {report.Epoch} from agent {robot.Agent}");
        silo.Call(leader => AnswerAsync(silo, leader, robot, report));
    });

    private async Task AnswerAsync(SimulatedSilo silo, ExecutionLeader leader, Robot robot, RobotReport report)
    {
        var before = observer.Given[robot.Agent];
        var wasBeingCleared = robot.IsBeingCleared;
        var epochBeingClearedBefore = robot.EpochBeingCleared;
        try
        {
            var grant = await leader.ReportAsync(robot.Agent, report);
            events.Add($"silo {silo.Number} answers agent {robot.Agent}: {grant}");
            Assert.True(
                grant.Cleared >= before || hasHadTwoLeaders || wasRolledBack,
                $"the clearance of agent {robot.Agent} to {before} is taken back");
            observer.SeeClearance(robot.Agent, grant.Cleared);
            robot.NoteEpoch(grant.Epoch);
            inTransit.Add(() => robot.Hear(grant));
        }
        catch (RefusalException refusal) when (refusal.Refusal == Refusal.Overrun)
        {
            Count("overrun refused");

            // An order to clear the overrun that is already on its way may open the route at any moment.
            if (!hasHadTwoLeaders && !wasBeingCleared && epochBeingClearedBefore == robot.EpochBeingCleared)
                observer.SeeRefusal(robot.Agent, () => store.ClearedByOthersThan(silo.Number));
        }
    }

    private void Order(ExecutionState state) =>
        inTransit.Add(() => AnySilo().Call(leader => leader.SetStateAsync(state)));

    private void AskForStatus() => AnySilo().Call(async leader =>
    {
        var status = await leader.StatusAsync();
        lastStatus = status;
        foreach (var agent in status.Agents)
            observer.SeeClearance(agent.Index, agent.Cleared);
        foreach (var agent in status.Agents)
            Operate(robots[agent.Index], agent);
    });

    /// <summary>What the manual asks of an operator.</summary>
    private void Operate(Robot robot, AgentStatus status)
    {
        robot.NoteEpoch(status.Epoch);
        if (status.Unconfirmed is not null && random.Next(4) == 0)
        {
            Count("report unconfirmed");
            Send(robot, new(observer.At[robot.Agent], Epoch: status.Epoch));
        }

        var showsWhereItIs = robot.EchoesEpoch
            || Math.Max(status.Overrun ?? 0, status.Cleared) >= observer.At[robot.Agent];
        if (status.Overrun is null || !showsWhereItIs || status.Epoch < robot.LatestEpoch)
            return;
        events.Add($"agent {robot.Agent} is put back to {status.Cleared} in epoch {status.Epoch}");
        observer.PutBack(robot.Agent);
        robot.EpochBeingCleared = status.Epoch;
        inTransit.Add(() => AnySilo().Call(async leader =>
        {
            await leader.ClearOverrunAsync(robot.Agent, status.Epoch);
            robot.NoteEpoch(status.Epoch + 1);
            Count("overrun cleared");
        }));
    }

    private sealed class Robot(int agent, bool echoesEpoch)
    {
        public int Agent => agent;

        public bool EchoesEpoch => echoesEpoch;

        /// <summary>The highest clearance that it has heard.</summary>
        public int Cleared { get; private set; }

        /// <summary>The highest epoch that it has heard.</summary>
        public int Epoch { get; private set; }

        /// <summary>The highest epoch that the operator knows of.</summary>
        public int LatestEpoch { get; private set; }

        /// <summary>The last epoch whose overrun the operator has ordered to be cleared.</summary>
        public int EpochBeingCleared { get; set; } = -1;

        /// <summary>Whether the operator has put it back, and does not know yet that its overrun is cleared.</summary>
        public bool IsBeingCleared => EpochBeingCleared >= LatestEpoch;

        public void Hear(Grant grant)
        {
            Cleared = Math.Max(Cleared, grant.Cleared);
            Epoch = Math.Max(Epoch, grant.Epoch);
        }

        public void NoteEpoch(int epoch) => LatestEpoch = Math.Max(LatestEpoch, epoch);
    }
}
