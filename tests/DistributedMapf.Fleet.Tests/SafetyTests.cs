namespace DistributedMapf.Fleet.Tests;

public sealed class SafetyTests
{
    [Fact]
    public void Stale_repeated_and_wrong_repairs_leave_every_order_of_moves_safe()
    {
        Dictionary<string, int> verdicts = [];
        for (var seed = 0; seed < 4000; seed++)
        {
            var random = new Random(seed);
            var fleet = SmallFleet.Wandering(random, mostRobots: 6, steps: 8);
            var dispatcher = new Dispatcher(fleet.Map, fleet.Routes, lookahead: random.Next(1, 4));
            var observer = new Observer(fleet, dispatcher);
            var source = new RepairSource(fleet.Map, dispatcher, random);
            List<TimedRoute[]> made = [];
            var step = 0;
            do
            {
                dispatcher.UpdateForecast(step);
                if (random.Next(3) == 0)
                    made.AddRange(source.FromWorker());
                Offer("reckless", source.Reckless());
                for (var offers = Math.Min(made.Count, 3); offers > 0; offers--)
                {
                    var repair = made[random.Next(made.Count)];
                    Offer("damaged", source.Damaged(repair));
                    Offer("late", repair);
                }

                dispatcher.ClearAll();
                observer.Look();
                step++;
                if (observer.Movable is [_, ..] movable)
                    observer.Move(movable[random.Next(movable.Length)], step);
            }
            while (observer.Movable.Length > 0);

            observer.ExpectAllArrived();

            void Offer(string kind, TimedRoute[] repair)
            {
                var before = Describe(dispatcher.Order);
                var fault = dispatcher.Offer(repair);
                var verdict = $"{kind} {fault?.ToString() ?? "taken"}";
                verdicts[verdict] = verdicts.GetValueOrDefault(verdict) + 1;
                observer.Look();
                if (fault is not null)
                    Assert.Equal(before, Describe(dispatcher.Order));
                else if (before != Describe(dispatcher.Order))
                    EveryOrder.Explore(dispatcher);
            }
        }

        string[] expected =
        [
            "late taken", "late ChangesClearance", "late MayDeadlock", "late NoBetter",
            "damaged taken", "damaged Malformed", "damaged ChangesClearance", "damaged MayDeadlock",
            "reckless taken", "reckless ChangesClearance", "reckless MayDeadlock",
        ];
        Assert.All(expected, verdict => Assert.True(verdicts.GetValueOrDefault(verdict) > 100, verdict));
    }

    [Fact]
    public void Whenever_repairs_come_among_the_moves_the_dispatcher_brings_all_to_their_goals()
    {
        var taken = 0;
        for (var seed = 0; seed < 600; seed++)
        {
            var random = new Random(seed);
            var fleet = SmallFleet.Wandering(random, mostRobots: 4, steps: 5);
            var source = new RepairSource(fleet.Map, new(fleet.Map, fleet.Routes, lookahead: 1), random);
            TimedRoute[][] repairs = [.. source.FromWorker().Take(2), source.Reckless()];

            // A history is a list of robots that move, and of the complements of the repairs that are offered.
            HashSet<string> seen = [];
            Stack<int[]> histories = new([[]]);
            while (histories.TryPop(out var history))
            {
                var dispatcher = new Dispatcher(fleet.Map, fleet.Routes, lookahead: 1 + (seed % 2));
                var observer = new Observer(fleet, dispatcher);
                taken += Replay(history, repairs, dispatcher, observer);
                var clearances = string.Join(' ', observer.Robots.Select(dispatcher.ClearedTo));
                if (!seen.Add(Describe(dispatcher.Order) + clearances))
                    continue;
                if (observer.Movable.Length == 0)
                    observer.ExpectAllArrived();
                foreach (var next in observer.Movable.Concat(repairs.Select((_, index) => ~index)))
                    histories.Push([.. history, next]);
            }
        }

        Assert.True(taken > 600);
    }

    [Fact]
    public void A_repair_of_the_present_forecast_is_always_taken()
    {
        var repairs = 0;
        for (var seed = 0; seed < 1500; seed++)
        {
            var random = new Random(seed);
            var fleet = SmallFleet.Wandering(random, mostRobots: 8, steps: 12);
            var dispatcher = new Dispatcher(fleet.Map, fleet.Routes, lookahead: random.Next(1, 5));
            var observer = new Observer(fleet, dispatcher);
            var source = new RepairSource(fleet.Map, dispatcher, random);
            for (var step = 1; dispatcher.Arrived < fleet.Paths.Length; step++)
            {
                dispatcher.ClearAll();
                observer.Look();
                foreach (var robot in observer.Movable.Where(_ => random.Next(3) > 0))
                    observer.Move(robot, step);
                dispatcher.UpdateForecast(step);
                var found = source.FromWorker();
                Assert.All(found, repair => Assert.Null(dispatcher.Offer(repair)));
                repairs += found.Length;
            }
        }

        Assert.True(repairs > 1000);
    }

    /// <summary>Returns 1 if the history ends with a repair that is taken.</summary>
    private static int Replay(int[] history, TimedRoute[][] repairs, Dispatcher dispatcher, Observer observer)
    {
        var isTaken = false;
        dispatcher.ClearAll();
        observer.Look();
        foreach (var happening in history)
        {
            isTaken = happening < 0 && dispatcher.Offer(repairs[~happening]) is null;
            if (happening >= 0)
                observer.Move(happening, step: 0);
            dispatcher.ClearAll();
            observer.Look();
        }

        return isTaken ? 1 : 0;
    }

    /// <summary>The visits to each place, in their order.</summary>
    private static string Describe(VisitOrder order) => string.Join(
        '|',
        Enumerable.Range(0, order.PlaceCount).Select(place =>
            string.Join(' ', order.At(place).ToArray().Select(id => $"{order[id].Robot}:{order[id].Sequence}"))));
}
