using System.ComponentModel;
using System.Globalization;
using System.Reflection;
using System.Text.Json;
using DistributedMapf.Client;

namespace DistributedMapf.Silo;

/// <summary>
/// One thing that an operator can set: a public, writable property of <see cref="SiloSettings"/> or of its connection.
/// </summary>
internal sealed class Setting
{
    private readonly Type type;

    private Setting(PropertyInfo property)
    {
        Property = property;
        type = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;
        Name = JsonNamingPolicy.CamelCase.ConvertName(property.Name) + (IsDuration ? "Seconds" : "");
    }

    public static IReadOnlyList<Setting> All { get; } =
        [.. SettingsOf(typeof(SiloSettings)), .. SettingsOf(typeof(MapfClientOptions))];

    /// <summary>Its name in a file and in messages.</summary>
    public string Name { get; }

    public PropertyInfo Property { get; }

    /// <summary>Whether its property is a <see cref="TimeSpan"/>, which is set as a number of seconds.</summary>
    public bool IsDuration => type == typeof(TimeSpan);

    public bool IsPath =>
        Name.Contains("certificate", StringComparison.OrdinalIgnoreCase)
        || Name.EndsWith("authority", StringComparison.OrdinalIgnoreCase);

    /// <summary>What its value must be, as words that follow "must be".</summary>
    public string Expected => type switch
    {
        { IsEnum: true } => $"one of {string.Join(", ", Enum.GetNames(type)).ToLowerInvariant()}",
        _ when type == typeof(bool) => "true or false",
        _ when type == typeof(int) || type == typeof(long) => "a whole number",
        _ => "a number",
    };

    /// <summary>Null if no setting has that name, in any letter case.</summary>
    public static Setting? Find(string name) =>
        All.FirstOrDefault(setting => setting.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    public static TimeSpan ParseDuration(string seconds) =>
        TimeSpan.FromSeconds(double.Parse(seconds, CultureInfo.InvariantCulture));

    /// <summary>Whether a text is a value of this setting's type.</summary>
    public bool Accepts(string value)
    {
        if (type == typeof(string))
            return true;

        // The binder would read a comma as a mark of thousands, or as joining two names of an enum into a third.
        if (value.Contains(',', StringComparison.Ordinal))
            return false;
        try
        {
            var parsed = IsDuration
                ? ParseDuration(value)
                : TypeDescriptor.GetConverter(type).ConvertFromInvariantString(value);
            return parsed is not Enum || Enum.IsDefined(type, parsed);
        }
        catch (Exception exception) when (exception is FormatException or ArgumentException or OverflowException)
        {
            return false;
        }
    }

    private static IEnumerable<Setting> SettingsOf(Type owner) =>
        owner.GetProperties().Where(property => property.CanWrite).Select(property => new Setting(property));
}
