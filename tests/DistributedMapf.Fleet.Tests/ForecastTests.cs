using DistributedMapf.Fleet.Forecasting;

namespace DistributedMapf.Fleet.Tests;

public sealed class ForecastTests
{
    [Fact]
    public void After_any_moves_stops_and_repairs_each_visit_has_its_earliest_time()
    {
        for (var seed = 0; seed < 500; seed++)
        {
            var random = new Random(seed);
            var fleet = SmallFleet.Wandering(random, mostRobots: 8, steps: 25);
            var dispatcher = new Dispatcher(fleet.Map, fleet.Routes, lookahead: 2);
            var observer = new Observer(fleet, dispatcher);
            var source = new RepairSource(fleet.Map, dispatcher, random);
            for (var step = 1; dispatcher.Arrived < fleet.Paths.Length; step++)
            {
                if (random.Next(8) == 0)
                    Array.ForEach(source.FromWorker(), repair => dispatcher.Offer(repair));
                dispatcher.Offer(source.Reckless());
                dispatcher.ClearAll();
                observer.Look();
                foreach (var robot in observer.Movable.Where(robot => random.Next(4) > robot % 3))
                    observer.Move(robot, step);
                dispatcher.UpdateForecast(step);

                Assert.Equal(FromScratch(dispatcher), dispatcher.Order.Copy().Select(route => route.Enters));
            }
        }
    }

    [Fact]
    public void A_fleet_that_keeps_to_its_forecast_costs_one_visit_a_robot_to_update()
    {
        var fleet = SmallFleet.Planned(side: 20, robots: 20, seed: 1);
        var dispatcher = new Dispatcher(fleet.Map, fleet.Routes, lookahead: 2);
        var observer = new Observer(fleet, dispatcher);
        var workAtStart = dispatcher.Forecast.Work;
        dispatcher.ClearAll();
        observer.Look();
        HashSet<int> moved = [];
        while (observer.Movable.Except(moved).ToArray() is [var robot, ..])
        {
            moved.Add(robot);
            observer.Move(robot, step: 1);
        }

        dispatcher.UpdateForecast(step: 1);

        Assert.True(workAtStart > 200);
        Assert.InRange(dispatcher.Forecast.Work - workAtStart, 1, 3 * fleet.Paths.Length);
    }

    [Theory]
    [InlineData(0.1, 0.3, 5, 3.14, 1)]
    [InlineData(1, 0.02, 10, 1.2, 1.2)]
    public void Paces_come_near_the_true_ones(double share, double chance, int steps, double ofSlow, double ofOthers)
    {
        const int Robots = 100;
        var delays = DelayStream.ForFleet(Robots, new() { Share = share, Chance = chance, Steps = steps }, seed: 1);
        var paces = new Paces(Robots);
        for (var step = 1; step <= 400; step++)
        {
            for (var robot = 0; robot < Robots; robot++)
            {
                if (delays[robot].NextFree(step) == step)
                    paces.NoteMove(robot);
                else
                    paces.NoteStop(robot, steps: 1);
            }

            paces.Revise();
        }

        for (var robot = 0; robot < Robots; robot++)
        {
            var expected = delays[robot].IsSlow ? ofSlow : ofOthers;
            Assert.InRange(paces.PaceOf(robot) / (expected * Paces.TicksPerStep), 0.7, 1.35);
        }
    }

    [Fact]
    public void A_stop_is_expected_to_last_as_others_did_until_it_has_outlasted_them()
    {
        var lengths = new StopLengths();
        for (var stop = 0; stop < 99; stop++)
            lengths.Add(10);

        Assert.Equal(7, lengths.RestOf(3), tolerance: 0.1);
        Assert.Equal(0, lengths.RestOf(10), tolerance: 0.11);
        Assert.Equal(11, lengths.RestOf(11));
        Assert.Equal(5000, lengths.RestOf(5000));
    }

    /// <summary>Raises all times from 0 until none is too early.</summary>
    private static long[][] FromScratch(Dispatcher dispatcher)
    {
        var order = dispatcher.Order;
        var states = dispatcher.States.ToArray();
        var enters = Array.ConvertAll(order.Copy(), route => new long[route.Places.Length]);
        for (var sweep = enters.Sum(times => times.Length); sweep > 0; sweep--)
        {
            for (var place = 0; place < order.PlaceCount; place++)
            {
                var freeFrom = 0L;
                foreach (var id in order.At(place))
                {
                    var state = states[order[id].Robot];
                    var times = enters[order[id].Robot];
                    var index = order[id].Sequence - state.Reached;
                    times[index] = index switch
                    {
                        0 => state.ReachedAt,
                        1 => Math.Max(freeFrom, state.NextMoveAt),
                        _ => Math.Max(freeFrom, times[index - 1] + state.Pace),
                    };
                    freeFrom = times.ElementAtOrDefault(index + 1);
                }
            }
        }

        return enters;
    }
}
