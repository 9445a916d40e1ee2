using DistributedMapf.Client;
using Microsoft.Extensions.Configuration;

namespace DistributedMapf.Silo;

/// <summary>
/// One layer of the configuration: the file, the environment or the overrides. Unlike the stock providers it remembers
/// where each value was set. It also refuses a value of the wrong type as it loads, even one that a later layer
/// overrides; the binder's own error has no line, and repeats the value.
/// </summary>
internal sealed class SettingsProvider(IEnumerable<SettingValue> values) : ConfigurationProvider, IConfigurationSource
{
    private readonly Dictionary<string, SettingValue> loaded = new(StringComparer.OrdinalIgnoreCase);

    public IConfigurationProvider Build(IConfigurationBuilder builder) => this;

    /// <exception cref="InputException">The values cannot be read, or one has the wrong type.</exception>
    public override void Load()
    {
        foreach (var value in values)
        {
            var setting = Setting.Find(value.Name) ?? throw new ArgumentException($"there is no setting {value.Name}");
            if (!setting.Accepts(value.Text))
            {
                var fault = new SettingFault(value.Name, $"must be {setting.Expected}");
                throw new InputException(fault.ToString(), value.Source, value.Line);
            }

            Set(setting.Name, value.Text);
            loaded[setting.Name] = value;
        }
    }

    /// <summary>Null if this layer does not give the setting.</summary>
    public SettingValue? Find(string name) => loaded.GetValueOrDefault(name);
}
