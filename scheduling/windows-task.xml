<?xml version="1.0"?>
<!-- Change C:\tarifas to the working folder, then: schtasks /Create /TN Tarifas /XML windows-task.xml -->
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <RegistrationInfo>
    <Description>Intenta publicar las tarifas del mes a diario, del 1 al 8.</Description>
  </RegistrationInfo>
  <Triggers>
    <CalendarTrigger>
      <StartBoundary>2026-01-01T08:00:00-05:00</StartBoundary>
      <ScheduleByMonth>
        <DaysOfMonth><Day>1</Day><Day>2</Day><Day>3</Day><Day>4</Day><Day>5</Day><Day>6</Day><Day>7</Day><Day>8</Day></DaysOfMonth>
        <Months>
          <January/><February/><March/><April/><May/><June/>
          <July/><August/><September/><October/><November/><December/>
        </Months>
      </ScheduleByMonth>
    </CalendarTrigger>
  </Triggers>
  <Settings>
    <MultipleInstancesPolicy>IgnoreNew</MultipleInstancesPolicy>
    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
    <StartWhenAvailable>true</StartWhenAvailable>
    <ExecutionTimeLimit>PT1H</ExecutionTimeLimit>
  </Settings>
  <Actions>
    <Exec>
      <Command>C:\tarifas\.venv\Scripts\tarifas.exe</Command>
      <Arguments>run --due</Arguments>
      <WorkingDirectory>C:\tarifas</WorkingDirectory>
    </Exec>
  </Actions>
</Task>
